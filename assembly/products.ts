// Matrices are stored by rows, `stride` doubles apart. Outputs never overlap inputs.
import { addTiles, packPanel, TILE } from './dense/tiles';
import { markScratch, releaseScratch, reserve } from './memory';
import { at, get, set, zero } from './shared/access';
import {
  addTwoScaled,
  axpy,
  dot,
  firstLanes,
  getPair,
  multiplyAdd,
  scaleInto,
  secondLanes,
  setPair,
  squaredDistance,
} from './shared/vector';

/** A packed block of B stays in the second-level cache, and four rows of A in the first. */
const BLOCK_DEPTH = 256;
const BLOCK_COLUMNS = 128;
/** Packing rows of B pays only if they are read often, and are too far apart to stay in cache. */
const UNPACKED_ROWS = 8;
const UNPACKED_SPAN = 4096;
const GRAM_BAND = 32;
/** Rows mirrored together, so that each cache line of the upper triangle is fetched once. */
const MIRROR_BAND = 16;

/**
 * C += alpha·A·B, with A rows × depth and B depth × columns. Entry (i, k) of A is at
 * i·aRow + k·aColumn, and likewise for B, so exchanging two strides transposes a factor.
 */
export function addProduct(
  rows: i32,
  columns: i32,
  depth: i32,
  alpha: f64,
  a: usize,
  aRow: i32,
  aColumn: i32,
  b: usize,
  bRow: i32,
  bColumn: i32,
  c: usize,
  cRow: i32,
): void {
  if (rows <= 0) return;
  const whole = columns & -TILE;
  for (let k = 0; k < depth; k += BLOCK_DEPTH) {
    const count = min(BLOCK_DEPTH, depth - k);
    const left = at(a, k * aColumn);
    const right = at(b, k * bRow);
    const mark = markScratch();
    if (bColumn === 1 && (rows <= UNPACKED_ROWS || count * abs(bRow) <= UNPACKED_SPAN)) {
      addTiles(rows, whole / TILE, count, alpha, left, aRow, aColumn, right, bRow, TILE, c, cRow);
    } else {
      const packed = reserve(count * min(whole, BLOCK_COLUMNS));
      for (let j = 0; j < whole; j += BLOCK_COLUMNS) {
        const width = min(BLOCK_COLUMNS, whole - j);
        for (let p = 0; p < width; p += TILE) {
          packPanel(
            count,
            TILE,
            at(right, (j + p) * bColumn),
            bRow,
            bColumn,
            at(packed, p * count),
          );
        }
        addTiles(
          rows,
          width / TILE,
          count,
          alpha,
          left,
          aRow,
          aColumn,
          packed,
          TILE,
          TILE * count,
          at(c, j),
          cRow,
        );
      }
    }
    if (whole < columns) {
      // The last few columns go through a full-width copy of themselves.
      const panel = reserve(TILE * count);
      const edge = reserve(TILE * rows);
      packPanel(count, columns - whole, at(right, whole * bColumn), bRow, bColumn, panel);
      packPanel(rows, columns - whole, at(c, whole), cRow, 1, edge);
      addTiles(rows, 1, count, alpha, left, aRow, aColumn, panel, TILE, 0, edge, TILE);
      for (let j = whole; j < columns; j++) {
        for (let i = 0; i < rows; i++) set(c, i * cRow + j, get(edge, i * TILE + j - whole));
      }
    }
    releaseScratch(mark);
  }
}

/** y = A·x */
export function multiplyVector(
  rows: i32,
  columns: i32,
  a: usize,
  stride: i32,
  x: usize,
  y: usize,
): void {
  let i = 0;
  if (ASC_FEATURE_SIMD) {
    for (; i + 3 < rows; i += 4) {
      const row0 = at(a, i * stride),
        row1 = at(row0, stride),
        row2 = at(row1, stride),
        row3 = at(row2, stride);
      let sum0 = f64x2.splat(0),
        sum1 = sum0,
        sum2 = sum0,
        sum3 = sum0;
      let j = 0;
      for (; j + 1 < columns; j += 2) {
        const pair = getPair(x, j);
        sum0 = multiplyAdd(sum0, pair, getPair(row0, j));
        sum1 = multiplyAdd(sum1, pair, getPair(row1, j));
        sum2 = multiplyAdd(sum2, pair, getPair(row2, j));
        sum3 = multiplyAdd(sum3, pair, getPair(row3, j));
      }
      if (j < columns) {
        const single = v128.load64_zero(at(x, j));
        sum0 = multiplyAdd(sum0, single, v128.load64_zero(at(row0, j)));
        sum1 = multiplyAdd(sum1, single, v128.load64_zero(at(row1, j)));
        sum2 = multiplyAdd(sum2, single, v128.load64_zero(at(row2, j)));
        sum3 = multiplyAdd(sum3, single, v128.load64_zero(at(row3, j)));
      }
      setPair(y, i, f64x2.add(firstLanes(sum0, sum1), secondLanes(sum0, sum1)));
      setPair(y, i + 2, f64x2.add(firstLanes(sum2, sum3), secondLanes(sum2, sum3)));
    }
  }
  for (; i < rows; i++) set(y, i, inline.always(dot(columns, at(a, i * stride), x)));
}

/** y += alpha·Aᵀ·x */
export function addTransposedVector(
  rows: i32,
  columns: i32,
  alpha: f64,
  a: usize,
  stride: i32,
  x: usize,
  y: usize,
): void {
  let i = 0;
  for (; i + 3 < rows; i += 4) {
    const row0 = at(a, i * stride),
      row1 = at(row0, stride),
      row2 = at(row1, stride),
      row3 = at(row2, stride);
    const x0 = alpha * get(x, i),
      x1 = alpha * get(x, i + 1),
      x2 = alpha * get(x, i + 2),
      x3 = alpha * get(x, i + 3);
    let j = 0;
    if (ASC_FEATURE_SIMD) {
      const pair0 = f64x2.splat(x0),
        pair1 = f64x2.splat(x1),
        pair2 = f64x2.splat(x2),
        pair3 = f64x2.splat(x3);
      for (; j + 1 < columns; j += 2) {
        let sum = multiplyAdd(getPair(y, j), pair0, getPair(row0, j));
        sum = multiplyAdd(sum, pair1, getPair(row1, j));
        sum = multiplyAdd(sum, pair2, getPair(row2, j));
        setPair(y, j, multiplyAdd(sum, pair3, getPair(row3, j)));
      }
    }
    for (; j < columns; j++) {
      set(
        y,
        j,
        get(y, j) + x0 * get(row0, j) + x1 * get(row1, j) + x2 * get(row2, j) + x3 * get(row3, j),
      );
    }
  }
  for (; i < rows; i++) inline.always(axpy(columns, alpha * get(x, i), at(a, i * stride), y));
}

/** y = Aᵀ·x */
export function multiplyTransposedVector(
  rows: i32,
  columns: i32,
  a: usize,
  stride: i32,
  x: usize,
  y: usize,
): void {
  zero(y, columns);
  addTransposedVector(rows, columns, 1, a, stride, x, y);
}

/** xᵀ·A·x */
export function quadraticForm(size: i32, a: usize, stride: i32, x: usize): f64 {
  const mark = markScratch();
  const product = reserve(size);
  multiplyVector(size, size, a, stride, x, product);
  releaseScratch(mark);
  return dot(size, x, product);
}

/** B = Aᵀ, with A rows × columns. */
export function transpose(
  rows: i32,
  columns: i32,
  a: usize,
  aStride: i32,
  b: usize,
  bStride: i32,
): void {
  let j = 0;
  if (ASC_FEATURE_SIMD) {
    for (; j + 1 < columns; j += 2) {
      const first = at(b, j * bStride);
      const second = at(first, bStride);
      let i = 0;
      for (; i + 1 < rows; i += 2) {
        const top = getPair(a, i * aStride + j);
        const bottom = getPair(a, (i + 1) * aStride + j);
        setPair(first, i, firstLanes(top, bottom));
        setPair(second, i, secondLanes(top, bottom));
      }
      if (i < rows) {
        set(first, i, get(a, i * aStride + j));
        set(second, i, get(a, i * aStride + j + 1));
      }
    }
  }
  for (; j < columns; j++) {
    for (let i = 0; i < rows; i++) set(b, j * bStride + i, get(a, i * aStride + j));
  }
}

/** Copies the lower triangle to the upper. */
export function mirrorLower(size: i32, a: usize, stride: i32): void {
  for (let first = 0; first < size; first += MIRROR_BAND) {
    const end = min(first + MIRROR_BAND, size);
    if (first > 0)
      transpose(end - first, first, at(a, first * stride), stride, at(a, first), stride);
    for (let i = first + 1; i < end; i++) {
      for (let j = first; j < i; j++) set(a, j * stride + i, get(a, i * stride + j));
    }
  }
}

/** G = Aᵀ·diag(weights)·A, contiguous and exactly symmetric. `weights` may be 0 for all ones. */
export function weightedGram(
  rows: i32,
  columns: i32,
  a: usize,
  stride: i32,
  weights: usize,
  gram: usize,
): void {
  const mark = markScratch();
  const band = reserve(rows * min(columns, GRAM_BAND));
  zero(gram, columns * columns);
  for (let j = 0; j < columns; j += GRAM_BAND) {
    const width = min(GRAM_BAND, columns - j);
    for (let i = 0; i < rows; i++) {
      scaleInto(width, weights ? get(weights, i) : 1, at(a, i * stride + j), at(band, i * width));
    }
    addProduct(
      columns - j,
      width,
      rows,
      1,
      at(a, j),
      1,
      stride,
      band,
      width,
      1,
      at(gram, j * columns + j),
      columns,
    );
  }
  mirrorLower(columns, gram, columns);
  releaseScratch(mark);
}

/** A += alpha·x·yᵀ */
export function updateRankOne(
  rows: i32,
  columns: i32,
  a: usize,
  stride: i32,
  alpha: f64,
  x: usize,
  y: usize,
): void {
  for (let i = 0; i < rows; i++) axpy(columns, alpha * get(x, i), y, at(a, i * stride));
}

/** A += alpha·x·xᵀ. A symmetric A stays exactly so. */
export function updateSymmetricRankOne(
  size: i32,
  a: usize,
  stride: i32,
  alpha: f64,
  x: usize,
): void {
  const mark = markScratch();
  const scaled = reserve(size);
  scaleInto(size, sqrt(abs(alpha)), x, scaled);
  updateRankOne(size, size, a, stride, copysign(1.0, alpha), scaled, scaled);
  releaseScratch(mark);
}

/** A += alpha·(x·yᵀ + y·xᵀ). A symmetric A stays exactly so. */
export function updateSymmetricRankTwo(
  size: i32,
  a: usize,
  stride: i32,
  alpha: f64,
  x: usize,
  y: usize,
): void {
  const mark = markScratch();
  const scaled = reserve(size);
  scaleInto(size, alpha, x, scaled);
  for (let i = 0; i < size; i++) {
    inline.always(addTwoScaled(size, get(scaled, i), y, get(y, i), scaled, at(a, i * stride)));
  }
  releaseScratch(mark);
}

/** out[i, j] = ‖aᵢ − bⱼ‖² for contiguous rows, from differences, so near points lose no digits. */
export function squaredDistances(
  aRows: i32,
  bRows: i32,
  dimension: i32,
  a: usize,
  b: usize,
  out: usize,
): void {
  for (let i = 0; i < aRows; i++) {
    for (let j = 0; j < bRows; j++) {
      const squared = inline.always(
        squaredDistance(dimension, at(a, i * dimension), at(b, j * dimension)),
      );
      set(out, i * bRows + j, squared);
    }
  }
}
