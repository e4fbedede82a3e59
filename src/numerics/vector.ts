// O(n) work stays in JavaScript: copying a vector to the kernels costs as much as using it.
// Where a function takes `out`, that may be one of its inputs.
import { allocate } from './allocation.js';

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** The Euclidean length, safe from overflow and underflow. */
export function norm(a: Float64Array): number {
  const squared = dot(a, a);
  if (squared > 1e-280 && squared < 1e280) return Math.sqrt(squared);
  const largest = maxNorm(a);
  if (!(largest > 0 && largest < Infinity)) return largest;
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += square(a[i] / largest);
  return largest * Math.sqrt(sum);
}

export function maxNorm(a: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < a.length; i++) largest = Math.max(largest, Math.abs(a[i]));
  return largest;
}

export function squaredDistance(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += square(a[i] - b[i]);
  return sum;
}

export function distance(a: Float64Array, b: Float64Array): number {
  return Math.sqrt(squaredDistance(a, b));
}

export function maxDistance(a: Float64Array, b: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < a.length; i++) largest = Math.max(largest, Math.abs(a[i] - b[i]));
  return largest;
}

/** a + factor · b */
export function addScaled(
  a: Float64Array,
  factor: number,
  b: Float64Array,
  out: Float64Array = allocate(a.length),
): Float64Array {
  for (let i = 0; i < a.length; i++) out[i] = a[i] + factor * b[i];
  return out;
}

export function add(a: Float64Array, b: Float64Array, out?: Float64Array): Float64Array {
  return addScaled(a, 1, b, out);
}

export function subtract(a: Float64Array, b: Float64Array, out?: Float64Array): Float64Array {
  return addScaled(a, -1, b, out);
}

export function scale(
  a: Float64Array,
  factor: number,
  out: Float64Array = allocate(a.length),
): Float64Array {
  for (let i = 0; i < a.length; i++) out[i] = factor * a[i];
  return out;
}

/** The nearest point of the box. */
export function clampToBox(
  x: Float64Array,
  lower: Float64Array,
  upper: Float64Array,
  out: Float64Array = new Float64Array(x.length),
): Float64Array {
  for (let i = 0; i < x.length; i++) out[i] = clamp(x[i], lower[i], upper[i]);
  return out;
}

export function isInBox(x: Float64Array, lower: Float64Array, upper: Float64Array): boolean {
  for (let i = 0; i < x.length; i++) if (!(x[i] >= lower[i] && x[i] <= upper[i])) return false;
  return true;
}

export function equal(a: Float64Array, b: Float64Array): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return a.length === b.length;
}

export function allFinite(a: ArrayLike<number>): boolean {
  for (let i = 0; i < a.length; i++) if (!Number.isFinite(a[i])) return false;
  return true;
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** The first index of the least value. NaN never wins; 0 if nothing does. */
export function indexOfMinimum(values: ArrayLike<number>): number {
  let best = 0;
  for (let i = 1; i < values.length; i++) {
    if (values[i] < values[best] || Number.isNaN(values[best])) best = i;
  }
  return best;
}

/** The first index of the greatest value. NaN never wins; 0 if nothing does. */
export function indexOfMaximum(values: ArrayLike<number>): number {
  let best = 0;
  for (let i = 1; i < values.length; i++) {
    if (values[i] > values[best] || Number.isNaN(values[best])) best = i;
  }
  return best;
}

export function median(values: ArrayLike<number>): number {
  const sorted = allocate(values.length);
  sorted.set(values);
  sorted.sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function filled(length: number, value: number): Float64Array {
  return new Float64Array(length).fill(value);
}

export function clamp(value: number, lower: number, upper: number): number {
  return value < lower ? lower : value > upper ? upper : value;
}

export function square(value: number): number {
  return value * value;
}
