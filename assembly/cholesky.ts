// Left-looking Cholesky by panels of four columns, so nearly all of the work is matrix products.
import { reserveStrips, stripEntry, subtractStrips } from './dense/packed-factor';
import { TILE } from './dense/tiles';
import { markScratch, releaseScratch } from './memory';
import { addProduct } from './products';
import { at, get, set, zero } from './shared/access';
import { firstLanes, multiplyAdd, secondLanes } from './shared/vector';

/** Filling memory is a call out of the module, which is slower than a loop this short. */
const SHORT_ROW = 32;
/** Past this order the factor outgrows the cache, and whole blocks of columns are updated first. */
const UNBLOCKED_SIZE = 512;
const BLOCK = 64;

/**
 * Overwrites A with L, where A = L·Lᵀ, from its lower triangle alone. Returns −1, or the index of
 * the first pivot that is not positive and finite.
 */
export function factorCholesky(size: i32, a: usize, stride: i32): i32 {
  const block = size > UNBLOCKED_SIZE ? BLOCK : size;
  for (let start = 0; start < size; start += block) {
    const columns = min(block, size - start);
    const corner = at(a, start * (stride + 1));
    subtractColumns(size - start, columns, start, corner, stride);
    const mark = markScratch();
    const failed = factorBlock(size - start, columns, corner, stride);
    releaseScratch(mark);
    if (failed >= 0) return start + failed;
  }
  clearUpper(size, a, stride);
  return -1;
}

/** Factors the leading columns of A, and keeps a packed copy of those that it has finished. */
function factorBlock(rows: i32, columns: i32, a: usize, stride: i32): i32 {
  const span = columns * TILE;
  const strips = reserveStrips(rows, span);
  for (let j = 0; j < columns; j += TILE) {
    const width = min(TILE, columns - j);
    const corner = at(a, j * (stride + 1));
    if (width < TILE) subtractColumns(rows - j, width, j, corner, stride);
    else if (j > 0)
      subtractStrips(rows - j, j, stripEntry(strips, span, j, 0), span, corner, stride);
    const failed = factorCorner(width, corner, stride);
    if (failed >= 0) return j + failed;
    if (j + TILE < rows) solvePanel(rows - j, corner, stride, stripEntry(strips, span, j, j), span);
  }
  return -1;
}

/** Takes from the panel at `corner` what the `depth` finished columns to its left contribute. */
function subtractColumns(rows: i32, width: i32, depth: i32, corner: usize, stride: i32): void {
  const left = at(corner, -depth);
  addProduct(rows, width, depth, -1, left, stride, 1, left, 1, stride, corner, stride);
}

function factorCorner(size: i32, a: usize, stride: i32): i32 {
  for (let j = 0; j < size; j++) {
    const pivot = get(a, j * stride + j);
    if (!(pivot > 0 && pivot < Infinity)) return j;
    // The next pivot needs one division, and does not wait for the square root.
    const root = sqrt(pivot);
    set(a, j * stride + j, root);
    for (let i = size - 1; i > j; i--) {
      const row = at(a, i * stride);
      const multiplier = get(row, j) / pivot;
      for (let k = j + 1; k <= i; k++)
        set(row, k, get(row, k) - multiplier * get(a, k * stride + j));
      set(row, j, multiplier * root);
    }
  }
  return -1;
}

/**
 * Multiplies the rows below a factored 4 × 4 corner by the inverse of its transpose. They are also
 * written to the strips, in which the corner is at `packed`.
 */
function solvePanel(rows: i32, corner: usize, stride: i32, packed: usize, span: i32): void {
  let i = TILE;
  if (ASC_FEATURE_SIMD) {
    const row1 = at(corner, stride),
      row2 = at(row1, stride),
      row3 = at(row2, stride);
    const l10 = f64x2.splat(-get(row1, 0)),
      l20 = f64x2.splat(-get(row2, 0)),
      l21 = f64x2.splat(-get(row2, 1));
    const l30 = f64x2.splat(-get(row3, 0)),
      l31 = f64x2.splat(-get(row3, 1)),
      l32 = f64x2.splat(-get(row3, 2));
    const inverse0 = f64x2.splat(1 / get(corner, 0)),
      inverse1 = f64x2.splat(1 / get(row1, 1));
    const inverse2 = f64x2.splat(1 / get(row2, 2)),
      inverse3 = f64x2.splat(1 / get(row3, 3));
    // Each lane works on a row of its own.
    for (; i + 1 < rows; i += 2) {
      const top = at(corner, i * stride);
      const bottom = at(top, stride);
      const topLeft = v128.load(top),
        topRight = v128.load(top, 16);
      const bottomLeft = v128.load(bottom),
        bottomRight = v128.load(bottom, 16);
      const x0 = f64x2.mul(inverse0, firstLanes(topLeft, bottomLeft));
      const x1 = f64x2.mul(inverse1, multiplyAdd(secondLanes(topLeft, bottomLeft), l10, x0));
      const rest2 = multiplyAdd(multiplyAdd(firstLanes(topRight, bottomRight), l20, x0), l21, x1);
      const rest3 = multiplyAdd(multiplyAdd(secondLanes(topRight, bottomRight), l30, x0), l31, x1);
      const x2 = f64x2.mul(inverse2, rest2);
      const x3 = f64x2.mul(inverse3, multiplyAdd(rest3, l32, x2));
      v128.store(top, firstLanes(x0, x1));
      v128.store(top, firstLanes(x2, x3), 16);
      v128.store(bottom, secondLanes(x0, x1));
      v128.store(bottom, secondLanes(x2, x3), 16);
      const pair = stripEntry(packed, span, i, 0);
      v128.store(pair, x0);
      v128.store(pair, x1, 32);
      v128.store(pair, x2, 64);
      v128.store(pair, x3, 96);
    }
  }
  for (let j = 0; j < TILE && i < rows; j++) {
    const factors = at(corner, j * stride);
    const inverse = 1 / get(factors, j);
    for (let r = i; r < rows; r++) {
      const row = at(corner, r * stride);
      let value = get(row, j);
      for (let k = 0; k < j; k++) value -= get(row, k) * get(factors, k);
      value *= inverse;
      set(row, j, value);
      store<f64>(stripEntry(packed, span, r, j), value);
    }
  }
}

function clearUpper(size: i32, a: usize, stride: i32): void {
  for (let i = 0; i < size; i++) {
    const row = at(a, i * stride);
    if (size - i > SHORT_ROW) zero(at(row, i + 1), size - i - 1);
    else for (let j = i + 1; j < size; j++) set(row, j, 0);
  }
}
