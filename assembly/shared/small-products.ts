// Matrix-vector products for loops that often run on two or three variables, where setting up the
// vector loops, and loading pairs that were just stored singly, cost more than the arithmetic.
import { addTransposedVector, multiplyVector } from '../products';
import { get, set, zero } from './access';

const TINY = 24;

/** y = A·x */
export function times(rows: i32, columns: i32, a: usize, stride: i32, x: usize, y: usize): void {
  if (rows * columns > TINY) return multiplyVector(rows, columns, a, stride, x, y);
  for (let i = 0; i < rows; i++) {
    let sum: f64 = 0;
    for (let j = 0; j < columns; j++) sum += get(a, i * stride + j) * get(x, j);
    set(y, i, sum);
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
  for (let j = 0; j < columns; j++) {
    let sum = adds ? get(y, j) : 0;
    for (let i = 0; i < rows; i++) sum += get(a, i * stride + j) * get(x, i);
    set(y, j, sum);
  }
}
