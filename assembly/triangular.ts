// Triangular solves in place. Only the named triangle is read, and not its diagonal if `unit`.
import { TILE } from './dense/tiles';
import { addProduct } from './products';
import { at, get, set } from './shared/access';
import { axpy, dot, getPair, multiplyAdd, scale, setPair } from './shared/vector';

const BLOCK = 64;

/** Solves T·x = b, or Tᵀ·x = b. `x` holds b on entry. */
export function solveTriangular(
  size: i32,
  t: usize,
  stride: i32,
  upper: bool,
  transposed: bool,
  unit: bool,
  x: usize,
): void {
  for (let step = 0; step < size; step++) {
    const i = upper === transposed ? step : size - 1 - step;
    const row = at(t, i * stride);
    const start = upper ? i + 1 : 0;
    const count = upper ? size - start : i;
    let value = get(x, i);
    if (!transposed) value -= dot(count, at(row, start), at(x, start));
    if (!unit) value /= get(row, i);
    set(x, i, value);
    if (transposed) axpy(count, -value, at(row, start), at(x, start));
  }
}

/** Solves T·X = B, or Tᵀ·X = B. `x` holds B, size × columns, on entry. */
export function solveTriangularMany(
  size: i32,
  columns: i32,
  t: usize,
  stride: i32,
  upper: bool,
  transposed: bool,
  unit: bool,
  x: usize,
  xStride: i32,
): void {
  let tRow = transposed ? 1 : stride;
  let tColumn = transposed ? stride : 1;
  if (upper !== transposed) {
    // An upper triangle is a lower one when read from its last entry backwards.
    t = at(t, (size - 1) * (stride + 1));
    x = at(x, (size - 1) * xStride);
    tRow = -tRow;
    tColumn = -tColumn;
    xStride = -xStride;
  }
  for (let start = 0; start < size; start += BLOCK) {
    const end = min(size, start + BLOCK);
    const block = at(x, start * xStride);
    addProduct(
      end - start,
      columns,
      start,
      -1,
      at(t, start * tRow),
      tRow,
      tColumn,
      x,
      xStride,
      1,
      block,
      xStride,
    );
    for (let i = start; i < end; i += TILE) {
      const height = min(TILE, end - i);
      const rows = at(x, i * xStride);
      addProduct(
        height,
        columns,
        i - start,
        -1,
        at(t, i * tRow + start * tColumn),
        tRow,
        tColumn,
        block,
        xStride,
        1,
        rows,
        xStride,
      );
      substitute(height, columns, at(t, i * (tRow + tColumn)), tRow, tColumn, unit, rows, xStride);
    }
  }
}

/** Forward substitution through at most four rows. */
function substitute(
  size: i32,
  columns: i32,
  t: usize,
  tRow: i32,
  tColumn: i32,
  unit: bool,
  x: usize,
  xStride: i32,
): void {
  let done = 0;
  if (ASC_FEATURE_SIMD) {
    if (size === TILE) {
      const x1 = at(x, xStride),
        x2 = at(x1, xStride),
        x3 = at(x2, xStride);
      const t10 = f64x2.splat(-get(t, tRow));
      const t20 = f64x2.splat(-get(t, 2 * tRow));
      const t21 = f64x2.splat(-get(t, 2 * tRow + tColumn));
      const t30 = f64x2.splat(-get(t, 3 * tRow));
      const t31 = f64x2.splat(-get(t, 3 * tRow + tColumn));
      const t32 = f64x2.splat(-get(t, 3 * tRow + 2 * tColumn));
      const inverse0 = f64x2.splat(unit ? 1 : 1 / get(t, 0));
      const inverse1 = f64x2.splat(unit ? 1 : 1 / get(t, tRow + tColumn));
      const inverse2 = f64x2.splat(unit ? 1 : 1 / get(t, 2 * (tRow + tColumn)));
      const inverse3 = f64x2.splat(unit ? 1 : 1 / get(t, 3 * (tRow + tColumn)));
      for (; done + 1 < columns; done += 2) {
        const y0 = f64x2.mul(inverse0, getPair(x, done));
        const y1 = f64x2.mul(inverse1, multiplyAdd(getPair(x1, done), t10, y0));
        const y2 = f64x2.mul(
          inverse2,
          multiplyAdd(multiplyAdd(getPair(x2, done), t20, y0), t21, y1),
        );
        const rest = multiplyAdd(multiplyAdd(getPair(x3, done), t30, y0), t31, y1);
        setPair(x, done, y0);
        setPair(x1, done, y1);
        setPair(x2, done, y2);
        setPair(x3, done, f64x2.mul(inverse3, multiplyAdd(rest, t32, y2)));
      }
    }
  }
  for (let i = 0; i < size && done < columns; i++) {
    const row = at(x, i * xStride + done);
    for (let k = 0; k < i; k++) {
      axpy(columns - done, -get(t, i * tRow + k * tColumn), at(x, k * xStride + done), row);
    }
    if (!unit) scale(columns - done, 1 / get(t, i * (tRow + tColumn)), row);
  }
}
