// Element access on raw arrays of doubles. The optimiser inlines all of these.

/** The address of element `index`. */
export function at(array: usize, index: i32): usize {
  return array + (usize(index) << 3);
}

export function get(array: usize, index: i32): f64 {
  return load<f64>(array + (usize(index) << 3));
}

export function set(array: usize, index: i32, value: f64): void {
  store<f64>(array + (usize(index) << 3), value);
}

/** The bulk instructions call out to the host, which costs more than a loop this short. */
const SHORT = 16;

/** The arrays may overlap. */
export function copy(target: usize, source: usize, count: i32): void {
  const bytes = usize(count) << 3;
  if (count > SHORT || target - source < bytes) return memory.copy(target, source, bytes);
  for (let i = 0; i < count; i++) set(target, i, get(source, i));
}

export function zero(array: usize, count: i32): void {
  if (count > SHORT) return memory.fill(array, 0, usize(count) << 3);
  let i = 0;
  if (ASC_FEATURE_SIMD) for (; i + 1 < count; i += 2) v128.store(at(array, i), f64x2.splat(0));
  for (; i < count; i++) set(array, i, 0);
}
