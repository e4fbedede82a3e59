// What the eigenvalue and singular value iterations share. Vectors are contiguous rows.
import { at, get, set } from '../shared/access';
import {
  getPair,
  maxNorm,
  multiplyAdd,
  normalizingFactor,
  rotate,
  scale,
  swap,
} from '../shared/vector';

/** Sweeps spent on one value. Two or three are usual. */
export const MAXIMUM_SWEEPS = 60;

/** Scales A so that its largest entry is near 1. Returns the factor, or NaN if A is not finite. */
export function normalize(count: i32, a: usize): f64 {
  const largest = maxNorm(count, a);
  if (!(largest < Infinity)) return NaN;
  const factor = normalizingFactor(largest);
  scale(count, factor, a);
  return factor;
}

export function fillWithNaN(count: i32, x: usize): void {
  for (let i = 0; i < count; i++) set(x, i, NaN);
}

/**
 * Whether off-diagonal entry i of a normalized matrix may be dropped. It is held against its
 * neighbours, which keeps small values accurate, and against the whole matrix if that stalls.
 */
export function isNegligible(diagonal: usize, offDiagonal: usize, i: i32, sweeps: i32): bool {
  const neighbours = abs(get(diagonal, i)) + abs(get(diagonal, i + 1));
  const floor = sweeps < MAXIMUM_SWEEPS / 2 ? 1e-100 : f64.EPSILON;
  return abs(get(offDiagonal, i)) <= 0.5 * f64.EPSILON * neighbours + floor;
}

export function recordRotation(rotations: usize, index: i32, cosine: f64, sine: f64): void {
  set(rotations, 2 * index, cosine);
  set(rotations, 2 * index + 1, sine);
}

function rotatePair(target: usize, carried: v128, next: v128, cosine: v128, sine: v128): v128 {
  v128.store(target, multiplyAdd(f64x2.mul(cosine, carried), sine, next));
  return f64x2.sub(f64x2.mul(cosine, next), f64x2.mul(sine, carried));
}

/**
 * Applies recorded rotation i to rows i and i + 1, for each i in turn. `stride` may be negative.
 * A strip of the row that two rotations share stays in registers, which halves the traffic.
 */
export function applyRotations(
  count: i32,
  rotations: usize,
  columns: i32,
  a: usize,
  stride: i32,
): void {
  let j = 0;
  if (ASC_FEATURE_SIMD) {
    const end = at(rotations, 2 * count);
    for (; j + 7 < columns; j += 8) {
      let row = at(a, j);
      let carried0 = v128.load(row),
        carried1 = v128.load(row, 16),
        carried2 = v128.load(row, 32),
        carried3 = v128.load(row, 48);
      for (let rotation = rotations; rotation < end; rotation += 16) {
        const c = v128.load64_splat(rotation);
        const s = v128.load64_splat(rotation, 8);
        const next = at(row, stride);
        carried0 = inline.always(rotatePair(row, carried0, v128.load(next), c, s));
        carried1 = inline.always(rotatePair(row + 16, carried1, v128.load(next, 16), c, s));
        carried2 = inline.always(rotatePair(row + 32, carried2, v128.load(next, 32), c, s));
        carried3 = inline.always(rotatePair(row + 48, carried3, v128.load(next, 48), c, s));
        row = next;
      }
      v128.store(row, carried0);
      v128.store(row, carried1, 16);
      v128.store(row, carried2, 32);
      v128.store(row, carried3, 48);
    }
    for (; j + 1 < columns; j += 2) {
      let row = at(a, j);
      let carried = v128.load(row);
      for (let rotation = rotations; rotation < end; rotation += 16) {
        const c = v128.load64_splat(rotation);
        const s = v128.load64_splat(rotation, 8);
        carried = inline.always(rotatePair(row, carried, getPair(row, stride), c, s));
        row = at(row, stride);
      }
      v128.store(row, carried);
    }
  }
  for (let i = 0; i < count && j < columns; i++) {
    const row = at(a, i * stride + j);
    inline.always(
      rotate(columns - j, get(rotations, 2 * i), get(rotations, 2 * i + 1), row, at(row, stride)),
    );
  }
}

/** Sorts `values` by sign · value, and with them the rows of two matrices, which may be empty. */
export function sortSpectrum(
  size: i32,
  values: usize,
  sign: f64,
  firstLength: i32,
  first: usize,
  secondLength: i32,
  second: usize,
): void {
  for (let i = 0; i < size - 1; i++) {
    let least = i;
    for (let j = i + 1; j < size; j++)
      if (sign * get(values, j) < sign * get(values, least)) least = j;
    if (least === i) continue;
    swap(1, at(values, i), at(values, least));
    swap(firstLength, at(first, i * firstLength), at(first, least * firstLength));
    swap(secondLength, at(second, i * secondLength), at(second, least * secondLength));
  }
}
