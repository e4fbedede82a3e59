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

export function copy(target: usize, source: usize, count: i32): void {
  memory.copy(target, source, usize(count) << 3);
}

export function zero(array: usize, count: i32): void {
  memory.fill(array, 0, usize(count) << 3);
}
