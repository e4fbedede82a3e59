// Operations on contiguous arrays of doubles. Each takes the length first.
import { at, get, set } from './access';

/** Elements `index` and `index + 1`. */
export function getPair(array: usize, index: i32): v128 {
  return v128.load(at(array, index));
}

export function setPair(array: usize, index: i32, pair: v128): void {
  v128.store(at(array, index), pair);
}

/** sum + a · b, rounded twice, so that every processor gives the same bits. */
export function multiplyAdd(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

/** With `secondLanes`, transposes the 2 × 2 block whose rows are a and b. */
export function firstLanes(a: v128, b: v128): v128 {
  return f64x2.shuffle(a, b, 0, 2);
}

export function secondLanes(a: v128, b: v128): v128 {
  return f64x2.shuffle(a, b, 1, 3);
}

export function sumLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

export function dot(count: i32, x: usize, y: usize): f64 {
  let i = 0;
  let sum: f64 = 0;
  if (ASC_FEATURE_SIMD) {
    let even = f64x2.splat(0);
    let odd = even;
    for (; i + 3 < count; i += 4) {
      const p = at(x, i);
      const q = at(y, i);
      even = multiplyAdd(even, v128.load(p), v128.load(q));
      odd = multiplyAdd(odd, v128.load(p, 16), v128.load(q, 16));
    }
    sum = sumLanes(f64x2.add(even, odd));
  }
  for (; i < count; i++) sum += get(x, i) * get(y, i);
  return sum;
}

/** y += alpha · x */
export function axpy(count: i32, alpha: f64, x: usize, y: usize): void {
  let i = 0;
  if (ASC_FEATURE_SIMD) {
    const factor = f64x2.splat(alpha);
    for (; i + 1 < count; i += 2) setPair(y, i, multiplyAdd(getPair(y, i), factor, getPair(x, i)));
  }
  for (; i < count; i++) set(y, i, get(y, i) + alpha * get(x, i));
}

/** z += alpha · x + beta · y */
export function addTwoScaled(
  count: i32,
  alpha: f64,
  x: usize,
  beta: f64,
  y: usize,
  z: usize,
): void {
  let i = 0;
  if (ASC_FEATURE_SIMD) {
    const first = f64x2.splat(alpha);
    const second = f64x2.splat(beta);
    for (; i + 1 < count; i += 2) {
      const change = multiplyAdd(f64x2.mul(first, getPair(x, i)), second, getPair(y, i));
      setPair(z, i, f64x2.add(getPair(z, i), change));
    }
  }
  for (; i < count; i++) set(z, i, get(z, i) + (alpha * get(x, i) + beta * get(y, i)));
}

/** y = alpha · x, where y may be x. */
export function scaleInto(count: i32, alpha: f64, x: usize, y: usize): void {
  let i = 0;
  if (ASC_FEATURE_SIMD) {
    const factor = f64x2.splat(alpha);
    for (; i + 1 < count; i += 2) setPair(y, i, f64x2.mul(factor, getPair(x, i)));
  }
  for (; i < count; i++) set(y, i, alpha * get(x, i));
}

/** x *= alpha */
export function scale(count: i32, alpha: f64, x: usize): void {
  scaleInto(count, alpha, x, x);
}

/** The Givens rotation (x, y) ← (c·x + s·y, c·y − s·x). */
export function rotate(count: i32, cosine: f64, sine: f64, x: usize, y: usize): void {
  let i = 0;
  if (ASC_FEATURE_SIMD) {
    const c = f64x2.splat(cosine);
    const s = f64x2.splat(sine);
    for (; i + 1 < count; i += 2) {
      const p = getPair(x, i);
      const q = getPair(y, i);
      setPair(x, i, multiplyAdd(f64x2.mul(c, p), s, q));
      setPair(y, i, f64x2.sub(f64x2.mul(c, q), f64x2.mul(s, p)));
    }
  }
  for (; i < count; i++) {
    const p = get(x, i);
    const q = get(y, i);
    set(x, i, cosine * p + sine * q);
    set(y, i, cosine * q - sine * p);
  }
}

export function swap(count: i32, x: usize, y: usize): void {
  let i = 0;
  if (ASC_FEATURE_SIMD) {
    for (; i + 1 < count; i += 2) {
      const kept = getPair(x, i);
      setPair(x, i, getPair(y, i));
      setPair(y, i, kept);
    }
  }
  for (; i < count; i++) {
    const kept = get(x, i);
    set(x, i, get(y, i));
    set(y, i, kept);
  }
}

export function squaredDistance(count: i32, x: usize, y: usize): f64 {
  let i = 0;
  let sum: f64 = 0;
  if (ASC_FEATURE_SIMD) {
    let sums = f64x2.splat(0);
    for (; i + 1 < count; i += 2) {
      const difference = f64x2.sub(getPair(x, i), getPair(y, i));
      sums = multiplyAdd(sums, difference, difference);
    }
    sum = sumLanes(sums);
  }
  for (; i < count; i++) {
    const difference = get(x, i) - get(y, i);
    sum += difference * difference;
  }
  return sum;
}

/** The largest magnitude, or NaN if there is one. */
export function maxNorm(count: i32, x: usize): f64 {
  // Magnitudes are ordered like their bits, with NaN on top, and integers compare faster.
  let largest: u64 = 0;
  for (let i = 0; i < count; i++) largest = max(largest, load<u64>(at(x, i)) << 1);
  return reinterpret<f64>(largest >> 1);
}

/** A power of two that brings `magnitude` near 1. Scaling by it is exact. */
export function normalizingFactor(magnitude: f64): f64 {
  const exponent = min<u64>(reinterpret<u64>(magnitude) >> 52, 2045);
  return reinterpret<f64>((2046 - exponent) << 52);
}

/** The Euclidean length, safe from overflow and underflow. */
export function norm(count: i32, x: usize): f64 {
  const squared = dot(count, x, x);
  if (squared > 1e-280 && squared < 1e280) return sqrt(squared);
  const factor = normalizingFactor(maxNorm(count, x));
  let sum: f64 = 0;
  for (let i = 0; i < count; i++) {
    const scaled = factor * get(x, i);
    sum += scaled * scaled;
  }
  return sqrt(sum) / factor;
}

/** √(x² + y²), safe from overflow and underflow. */
export function hypotenuse(x: f64, y: f64): f64 {
  const squared = x * x + y * y;
  return squared > 1e-280 && squared < 1e280 ? sqrt(squared) : scaledHypotenuse(x, y);
}

function scaledHypotenuse(x: f64, y: f64): f64 {
  const factor = normalizingFactor(max(abs(x), abs(y)));
  x *= factor;
  y *= factor;
  return sqrt(x * x + y * y) / factor;
}
