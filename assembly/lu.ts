// LU with partial pivoting: Crout's order by panels of four, inside right-looking blocks.
import { TILE } from './dense/tiles';
import { markScratch, releaseScratch, reserve } from './memory';
import { addProduct, transpose } from './products';
import { at, get, set } from './shared/access';
import { axpy, scale, swap } from './shared/vector';
import { solveTriangularMany } from './triangular';

const BLOCK = 64;

/**
 * Overwrites A with U and the strict part of the unit lower L, where P·A = L·U. Step j exchanges
 * rows j and `pivots[j]` (32-bit integers). Returns whether A is regular to working precision.
 */
export function factorLu(size: i32, a: usize, stride: i32, pivots: usize): bool {
  for (let start = 0; start < size; start += BLOCK) {
    const end = min(size, start + BLOCK);
    for (let j = start; j < end; j += TILE) {
      const width = min(TILE, end - j);
      const rest = size - j - width;
      const corner = at(a, j * (stride + 1));
      const left = at(a, j * stride + start);
      const above = at(a, start * stride + j);
      addProduct(size - j, width, j - start, -1, left, stride, 1, above, stride, 1, corner, stride);
      factorPanel(size, a, stride, j, width, pivots);
      addProduct(
        width,
        rest,
        j - start,
        -1,
        left,
        stride,
        1,
        at(above, width),
        stride,
        1,
        at(corner, width),
        stride,
      );
      solveTriangularMany(
        width,
        rest,
        corner,
        stride,
        false,
        false,
        true,
        at(corner, width),
        stride,
      );
    }
    const lower = at(a, end * stride + start);
    const upper = at(a, start * stride + end);
    addProduct(
      size - end,
      size - end,
      end - start,
      -1,
      lower,
      stride,
      1,
      upper,
      stride,
      1,
      at(a, end * (stride + 1)),
      stride,
    );
  }
  return hasSoundPivots(size, a, stride);
}

/** Eliminates in `width` columns from `first` on, working on a copy in which they are contiguous. */
function factorPanel(
  size: i32,
  a: usize,
  stride: i32,
  first: i32,
  width: i32,
  pivots: usize,
): void {
  const rows = size - first;
  const corner = at(a, first * (stride + 1));
  const mark = markScratch();
  const panel = reserve(width * rows);
  transpose(rows, width, corner, stride, panel, rows);
  for (let j = 0; j < width; j++) {
    const diagonal = at(panel, j * rows + j);
    const pivot = j + indexOfLargest(rows - j, diagonal);
    store<i32>(pivots + (usize(first + j) << 2), first + pivot);
    if (pivot !== j) {
      swap(size, at(a, (first + j) * stride), at(a, (first + pivot) * stride));
      for (let k = 0; k < width; k++) {
        const kept = get(panel, k * rows + j);
        set(panel, k * rows + j, get(panel, k * rows + pivot));
        set(panel, k * rows + pivot, kept);
      }
    }
    if (abs(get(diagonal, 0)) < f64.MIN_NORMAL_VALUE) continue;
    scale(rows - j - 1, 1 / get(diagonal, 0), at(diagonal, 1));
    for (let k = j + 1; k < width; k++) {
      const column = at(panel, k * rows + j);
      axpy(rows - j - 1, -get(column, 0), at(diagonal, 1), at(column, 1));
    }
  }
  transpose(width, rows, panel, rows, corner, stride);
  releaseScratch(mark);
}

function indexOfLargest(count: i32, x: usize): i32 {
  let best = 0;
  let largest: u64 = 0;
  for (let i = 0; i < count; i++) {
    const magnitude = load<u64>(at(x, i)) << 1;
    best = select(i, best, magnitude > largest);
    largest = max(largest, magnitude);
  }
  return best;
}

/**
 * Whether every pivot is finite and stands above the rounding error of the sum that formed it.
 * Unlike a comparison between pivots, this does not depend on how rows and columns are scaled.
 */
function hasSoundPivots(size: i32, a: usize, stride: i32): bool {
  for (let j = 0; j < size; j++) {
    const row = at(a, j * stride);
    let cancelled: f64 = 0;
    for (let k = 0; k < j; k++) cancelled += abs(get(row, k) * get(a, k * stride + j));
    const pivot = abs(get(row, j));
    const noise = f64(4 * size) * f64.EPSILON * cancelled + f64.MIN_NORMAL_VALUE;
    if (!(pivot >= noise && pivot < Infinity)) return false;
  }
  return true;
}

/** Multiplies X, size × columns and contiguous, by P or by its transpose. */
export function permuteRows(
  size: i32,
  columns: i32,
  pivots: usize,
  transposed: bool,
  x: usize,
): void {
  for (let step = 0; step < size; step++) {
    const i = transposed ? size - 1 - step : step;
    const pivot = load<i32>(pivots + (usize(i) << 2));
    swap(columns, at(x, i * columns), at(x, pivot * columns));
  }
}
