// Matrix-vector products for loops that often run on two or three variables, where setting up the
// vector loops, and loading pairs that were just stored singly, cost more than the arithmetic.
import { addTransposedVector, multiplyVector } from '../products';
import { at, get, set, zero } from './access';

const TINY = 24;

/** y = A·x */
export function times(rows: i32, columns: i32, a: usize, stride: i32, x: usize, y: usize): void {
  if (rows * columns > TINY) return multiplyVector(rows, columns, a, stride, x, y);
  // Two rows at a time. An odd last one is done twice.
  for (let i = 0; i < rows; i += 2) {
    const next = min(i + 1, rows - 1);
    const row = at(a, i * stride);
    const nextRow = at(a, next * stride);
    let sum: f64 = 0;
    let nextSum: f64 = 0;
    for (let j = 0; j < columns; j++) {
      sum += get(row, j) * get(x, j);
      nextSum += get(nextRow, j) * get(x, j);
    }
    set(y, i, sum);
    set(y, next, nextSum);
  }
}

/** y += Aᵀ·x, or unless `adds`, y = Aᵀ·x. */
export function transposedTimes(
  rows: i32,
  columns: i32,
  a: usize,
  stride: i32,
  x: usize,
  y: usize,
  adds: bool,
): void {
  if (rows * columns > TINY) {
    if (!adds) zero(y, columns);
    return addTransposedVector(rows, columns, 1, a, stride, x, y);
  }
  for (let j = 0; j < columns; j += 2) {
    const next = min(j + 1, columns - 1);
    let sum = adds ? get(y, j) : 0;
    let nextSum = adds ? get(y, next) : 0;
    for (let i = 0, row = a; i < rows; i++, row = at(row, stride)) {
      sum += get(row, j) * get(x, i);
      nextSum += get(row, next) * get(x, i);
    }
    set(y, j, sum);
    set(y, next, nextSum);
  }
}
