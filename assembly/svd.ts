// The singular value decomposition: Householder bidiagonalization, then QR with implicit shifts
// (Golub and Van Loan, Matrix Computations, section 8.6).
import { accumulateReflectors, makeReflector, reflectRows, setIdentity } from './dense/reflectors';
import {
  applyRotations,
  fillWithNaN,
  isNegligible,
  MAXIMUM_SWEEPS,
  normalize,
  recordRotation,
  sortSpectrum,
} from './dense/spectrum';
import { markScratch, releaseScratch, reserve } from './memory';
import { multiplyTransposedVector, updateRankOne } from './products';
import { formQ } from './qr';
import { at, get, set } from './shared/access';
import { hypotenuse, rotate, scale } from './shared/vector';

/**
 * A = Σ values[i]·leftᵢ·rightᵢᵀ for a contiguous A with rows ≤ columns, which is destroyed. Values
 * descend, and the vectors are the rows of `left` and `right`; both are 0 if only values are wanted.
 * If A is not finite, every result is NaN.
 */
export function decomposeSingular(
  rows: i32,
  columns: i32,
  a: usize,
  values: usize,
  left: usize,
  right: usize,
): void {
  const leftLength = left ? rows : 0;
  const rightLength = left ? columns : 0;
  const factor = normalize(rows * columns, a);
  if (isNaN(factor)) {
    fillWithNaN(rows, values);
    fillWithNaN(rows * leftLength, left);
    fillWithNaN(rows * rightLength, right);
    return;
  }
  const mark = markScratch();
  const offDiagonal = reserve(rows);
  const rightTaus = reserve(rows);
  const leftTaus = reserve(rows);
  const leftReflectors = reserve(rows * rows);
  for (let k = 0; k < rows; k++) {
    const corner = at(a, k * columns + k);
    const tau = makeReflector(columns - k, corner);
    set(rightTaus, k, tau);
    set(values, k, get(corner, 0));
    if (k === rows - 1) break;
    reflectRows(rows - k - 1, columns - k, corner, tau, at(corner, columns), columns);
    const v = at(leftReflectors, k * rows + k);
    set(
      leftTaus,
      k,
      eliminateBelow(rows - k - 1, columns - k - 1, at(corner, columns), columns, v),
    );
    set(offDiagonal, k, get(v, 0));
  }
  if (left) {
    formQ(columns, rows, a, rightTaus, rows, right);
    setIdentity(rows, rows, left);
    accumulateReflectors(
      rows - 1,
      rows - 1,
      rows - 1,
      leftReflectors,
      rows,
      leftTaus,
      at(left, rows + 1),
      rows,
    );
  }
  diagonalize(rows, values, offDiagonal, leftLength, left, rightLength, right);
  for (let i = 0; i < rows; i++) {
    if (get(values, i) < 0) scale(leftLength, -1, at(left, i * leftLength));
    set(values, i, abs(get(values, i)) / factor);
  }
  sortSpectrum(rows, values, -1, leftLength, left, rightLength, right);
  releaseScratch(mark);
}

/** Makes in v the reflector of `column`, applies it to the `rest` columns after, and returns tau. */
function eliminateBelow(length: i32, rest: i32, column: usize, stride: i32, v: usize): f64 {
  for (let i = 0; i < length; i++) set(v, i, get(column, i * stride));
  const tau = makeReflector(length, v);
  const beta = get(v, 0);
  const mark = markScratch();
  const w = reserve(rest);
  set(v, 0, 1);
  multiplyTransposedVector(length, rest, at(column, 1), stride, v, w);
  updateRankOne(length, rest, at(column, 1), stride, -tau, v, w);
  set(v, 0, beta);
  releaseScratch(mark);
  return tau;
}

/** Drives to zero the subdiagonal e of a lower bidiagonal matrix with diagonal d. */
function diagonalize(
  size: i32,
  d: usize,
  e: usize,
  leftLength: i32,
  left: usize,
  rightLength: i32,
  right: usize,
): void {
  const leftRotations = reserve(2 * size);
  const rightRotations = reserve(2 * size);
  for (let last = size - 1; last > 0; last--) {
    for (let sweeps = 0; sweeps < MAXIMUM_SWEEPS;) {
      let first = last;
      while (first > 0 && !isNegligible(d, e, first - 1, sweeps)) first--;
      if (first > 0) set(e, first - 1, 0);
      if (first === last) break;
      // A shift cannot pass a zero on the diagonal, but the matrix can be split there.
      let gap = last - 1;
      while (gap >= first && abs(get(d, gap)) > f64.EPSILON * abs(get(e, gap))) gap--;
      if (gap >= first) {
        splitAtZero(gap, last, d, e, rightLength, right);
        continue;
      }
      sweep(first, last, d, e, leftRotations, rightRotations);
      applyRotations(
        last - first,
        leftRotations,
        leftLength,
        at(left, first * leftLength),
        leftLength,
      );
      applyRotations(
        last - first,
        rightRotations,
        rightLength,
        at(right, first * rightLength),
        rightLength,
      );
      sweeps++;
    }
  }
}

/** Records the rotation that takes (x, y) to (radius, 0), and returns the radius. */
function recordElimination(rotations: usize, index: i32, x: f64, y: f64): f64 {
  const radius = inline.always(hypotenuse(x, y));
  if (radius >= f64.MIN_NORMAL_VALUE) recordRotation(rotations, index, x / radius, y / radius);
  else recordRotation(rotations, index, 1, 0);
  return radius;
}

/** Clears e[gap], where d[gap] is as good as zero, by rotations against the diagonal below it. */
function splitAtZero(gap: i32, last: i32, d: usize, e: usize, length: i32, right: usize): void {
  let bulge = get(e, gap);
  set(d, gap, 0);
  set(e, gap, 0);
  for (let i = gap + 1; i <= last && abs(bulge) >= f64.MIN_NORMAL_VALUE; i++) {
    const radius = hypotenuse(get(d, i), bulge);
    const cosine = get(d, i) / radius;
    const sine = bulge / radius;
    set(d, i, radius);
    rotate(length, cosine, sine, at(right, i * length), at(right, gap * length));
    if (i === last) break;
    bulge = -sine * get(e, i);
    set(e, i, cosine * get(e, i));
  }
}

/** The smaller singular value of the triangle with diagonal f, h and off-diagonal g ≠ 0. */
function smallerSingularValue(f: f64, g: f64, h: f64): f64 {
  const larger = 0.5 * (hypotenuse(f + h, g) + hypotenuse(f - h, g));
  return abs((f / larger) * h);
}

/** One Golub–Kahan step, which chases a bulge from row `first` down to row `last`. */
function sweep(first: i32, last: i32, d: usize, e: usize, left: usize, right: usize): void {
  const shift = smallerSingularValue(get(d, last - 1), get(e, last - 1), get(d, last));
  const top = get(d, first);
  let pivot = (top - shift) * (1 + shift / top);
  let bulge = get(e, first);
  for (let i = first; i < last; i++) {
    const step = i - first;
    const radius = recordElimination(left, step, pivot, bulge);
    if (i > first) set(e, i - 1, radius);
    let cosine = get(left, 2 * step);
    let sine = get(left, 2 * step + 1);
    const coupling = cosine * get(e, i) - sine * get(d, i);
    const next = cosine * get(d, i + 1);
    pivot = cosine * get(d, i) + sine * get(e, i);
    set(d, i, recordElimination(right, step, pivot, sine * get(d, i + 1)));
    cosine = get(right, 2 * step);
    sine = get(right, 2 * step + 1);
    pivot = cosine * coupling + sine * next;
    set(e, i, pivot);
    set(d, i + 1, cosine * next - sine * coupling);
    if (i + 1 < last) {
      bulge = sine * get(e, i + 1);
      set(e, i + 1, cosine * get(e, i + 1));
    }
  }
}
