// Left-looking Cholesky by panels of four columns, so nearly all of the work is matrix products.
import { TILE } from './dense/tiles';
import { addProduct } from './products';
import { at, get, set, zero } from './shared/access';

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
    const end = min(size, start + block);
    subtractColumns(size - start, end - start, start, at(a, start * (stride + 1)), stride);
    for (let j = start; j < end; j += TILE) {
      const width = min(TILE, end - j);
      const corner = at(a, j * (stride + 1));
      subtractColumns(size - j, width, j - start, corner, stride);
      const failed = factorCorner(width, corner, stride);
      if (failed >= 0) return j + failed;
      if (j + TILE < size) solvePanel(size - j, corner, stride);
    }
  }
  for (let i = 0; i < size; i++) zero(at(a, i * stride + i + 1), size - 1 - i);
  return -1;
}

/** Takes from the panel at `corner` what the `depth` finished columns to its left contribute. */
function subtractColumns(rows: i32, width: i32, depth: i32, corner: usize, stride: i32): void {
  const left = at(corner, -depth);
  addProduct(rows, width, depth, -1, left, stride, 1, left, 1, stride, corner, stride);
}

function factorCorner(size: i32, a: usize, stride: i32): i32 {
  for (let i = 0; i < size; i++) {
    const row = at(a, i * stride);
    for (let j = 0; j <= i; j++) {
      let value = get(row, j);
      for (let k = 0; k < j; k++) value -= get(row, k) * get(a, j * stride + k);
      if (j < i) set(row, j, value / get(a, j * stride + j));
      else if (value > 0 && value < Infinity) set(row, i, sqrt(value));
      else return i;
    }
  }
  return -1;
}

/** Multiplies the rows below a factored 4 × 4 corner by the inverse of its transpose. */
function solvePanel(rows: i32, corner: usize, stride: i32): void {
  const row1 = at(corner, stride),
    row2 = at(row1, stride),
    row3 = at(row2, stride);
  const l10 = get(row1, 0),
    l20 = get(row2, 0),
    l21 = get(row2, 1),
    l30 = get(row3, 0),
    l31 = get(row3, 1),
    l32 = get(row3, 2);
  const inverse0 = 1 / get(corner, 0),
    inverse1 = 1 / get(row1, 1),
    inverse2 = 1 / get(row2, 2),
    inverse3 = 1 / get(row3, 3);
  for (let i = TILE; i < rows; i++) {
    const row = at(corner, i * stride);
    const x0 = load<f64>(row) * inverse0;
    const x1 = (load<f64>(row, 8) - x0 * l10) * inverse1;
    const x2 = (load<f64>(row, 16) - x0 * l20 - x1 * l21) * inverse2;
    const x3 = (load<f64>(row, 24) - x0 * l30 - x1 * l31 - x2 * l32) * inverse3;
    store<f64>(row, x0);
    store<f64>(row, x1, 8);
    store<f64>(row, x2, 16);
    store<f64>(row, x3, 24);
  }
}
