// Householder reflectors H = I − tau·v·vᵀ. The first entry of v is 1, and its place holds something
// else. A sequence is stored in the rows of a matrix: reflector j starts at the diagonal of row j.
// They act on the rows of other matrices, so that every inner loop is contiguous.
import { markScratch, releaseScratch, reserve, reserveZeros } from '../memory';
import { addProduct, addTransposedVector, multiplyVector } from '../products';
import { at, copy, get, set, zero } from '../shared/access';
import {
  axpy,
  dot,
  getPair,
  hypotenuse,
  multiplyAdd,
  norm,
  scale,
  setPair,
  sumLanes,
} from '../shared/vector';

/** How many reflectors are applied at once, through matrix products. */
export const REFLECTOR_BLOCK = 16;
/** With fewer rows than this, preparing a block costs more than it saves. */
const BLOCKED_ROWS = 64;

/** Overwrites x with beta and the tail of v, where H·x = beta·e₁. Returns tau. */
export function makeReflector(length: i32, x: usize): f64 {
  const tail = norm(length - 1, at(x, 1));
  if (tail < f64.MIN_NORMAL_VALUE) return 0;
  const head = get(x, 0);
  const beta = -copysign(hypotenuse(head, tail), head);
  scale(length - 1, 1 / (head - beta), at(x, 1));
  set(x, 0, beta);
  return (beta - head) / beta;
}

/** Applies one reflector to each row of C. */
export function reflectRows(
  rows: i32,
  length: i32,
  v: usize,
  tau: f64,
  c: usize,
  stride: i32,
): void {
  if (tau === 0) return;
  const head = get(v, 0);
  set(v, 0, 1);
  let i = 0;
  if (ASC_FEATURE_SIMD) {
    for (; i + 3 < rows; i += 4) reflectFourRows(length, v, tau, at(c, i * stride), stride);
  }
  for (; i < rows; i++) {
    const row = at(c, i * stride);
    axpy(length, -tau * dot(length, v, row), v, row);
  }
  set(v, 0, head);
}

function reflectFourRows(length: i32, v: usize, tau: f64, row0: usize, stride: i32): void {
  const row1 = at(row0, stride),
    row2 = at(row1, stride),
    row3 = at(row2, stride);
  // An odd length leaves the first entry, where v is 1, out of the pairs.
  const odd = length & 1;
  let sum0 = f64x2.splat(0),
    sum1 = sum0,
    sum2 = sum0,
    sum3 = sum0;
  if (odd) {
    sum0 = v128.load64_zero(row0);
    sum1 = v128.load64_zero(row1);
    sum2 = v128.load64_zero(row2);
    sum3 = v128.load64_zero(row3);
  }
  for (let j = odd; j < length; j += 2) {
    const pair = getPair(v, j);
    sum0 = multiplyAdd(sum0, pair, getPair(row0, j));
    sum1 = multiplyAdd(sum1, pair, getPair(row1, j));
    sum2 = multiplyAdd(sum2, pair, getPair(row2, j));
    sum3 = multiplyAdd(sum3, pair, getPair(row3, j));
  }
  const factor0 = f64x2.splat(-tau * sumLanes(sum0));
  const factor1 = f64x2.splat(-tau * sumLanes(sum1));
  const factor2 = f64x2.splat(-tau * sumLanes(sum2));
  const factor3 = f64x2.splat(-tau * sumLanes(sum3));
  if (odd) {
    set(row0, 0, get(row0, 0) + f64x2.extract_lane(factor0, 0));
    set(row1, 0, get(row1, 0) + f64x2.extract_lane(factor1, 0));
    set(row2, 0, get(row2, 0) + f64x2.extract_lane(factor2, 0));
    set(row3, 0, get(row3, 0) + f64x2.extract_lane(factor3, 0));
  }
  for (let j = odd; j < length; j += 2) {
    const pair = getPair(v, j);
    setPair(row0, j, multiplyAdd(getPair(row0, j), pair, factor0));
    setPair(row1, j, multiplyAdd(getPair(row1, j), pair, factor1));
    setPair(row2, j, multiplyAdd(getPair(row2, j), pair, factor2));
    setPair(row3, j, multiplyAdd(getPair(row3, j), pair, factor3));
  }
}

/** Applies a short sequence of reflectors to each row of C, the last one first if `backward`. */
export function reflectRowsByBlock(
  rows: i32,
  length: i32,
  count: i32,
  v: usize,
  vStride: i32,
  taus: usize,
  backward: bool,
  c: usize,
  cStride: i32,
): void {
  if (rows < BLOCKED_ROWS || length < BLOCKED_ROWS) {
    for (let step = 0; step < count; step++) {
      const j = backward ? count - 1 - step : step;
      reflectRows(rows, length - j, at(v, j * vStride + j), get(taus, j), at(c, j), cStride);
    }
    return;
  }
  // The WY form (Bischof and Van Loan, 1987): C ← C − (C·Wᵀ)·Y, where Y has the vectors in order
  // of application and wⱼ = tauⱼ·(yⱼ − Σ (yᵢ·yⱼ)·wᵢ) over i < j.
  const mark = markScratch();
  const y = reserve(count * length);
  const w = reserve(count * length);
  const overlaps = reserve(count);
  const weights = reserveZeros(rows * count);
  for (let step = 0; step < count; step++) {
    const j = backward ? count - 1 - step : step;
    const yRow = at(y, step * length);
    const wRow = at(w, step * length);
    copy(yRow, at(v, j * vStride), length);
    zero(yRow, j);
    set(yRow, j, 1);
    copy(wRow, yRow, length);
    multiplyVector(step, length, y, length, yRow, overlaps);
    addTransposedVector(step, length, -1, w, length, overlaps, wRow);
    scale(length, get(taus, j), wRow);
  }
  addProduct(rows, count, length, 1, c, cStride, 1, w, 1, length, weights, count);
  addProduct(rows, length, count, -1, weights, count, 1, y, length, 1, c, cStride);
  releaseScratch(mark);
}

export function setIdentity(rows: i32, columns: i32, a: usize): void {
  zero(a, rows * columns);
  for (let i = 0; i < rows; i++) set(a, i * columns + i, 1);
}

/** Turns the first `rows` ≥ `count` rows of an identity into those columns of H₀·H₁·…. */
export function accumulateReflectors(
  rows: i32,
  length: i32,
  count: i32,
  v: usize,
  vStride: i32,
  taus: usize,
  q: usize,
  qStride: i32,
): void {
  // From the last reflector back, each leaves the rows and columns before its own untouched.
  for (let end = count; end > 0;) {
    const j = end - min(end, end + BLOCKED_ROWS > rows + REFLECTOR_BLOCK ? 1 : REFLECTOR_BLOCK);
    reflectRowsByBlock(
      rows - j,
      length - j,
      end - j,
      at(v, j * vStride + j),
      vStride,
      at(taus, j),
      true,
      at(q, j * qStride + j),
      qStride,
    );
    end = j;
  }
}
