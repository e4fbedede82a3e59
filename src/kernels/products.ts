// Products, updates and distances. `out` may be an input, or larger than the result.
import type { Matrix } from '../numerics/matrix.js';
import { begin, read, stage } from './memory.js';
import { readMatrix, readVector, stageMatrix, stageTransposed } from './staging.js';

/** A·x */
export function multiplyVector(a: Matrix, x: Float64Array, out?: Float64Array): Float64Array {
  const { rows, columns } = a;
  const kernels = begin();
  const y = kernels.reserve(rows);
  kernels.multiplyVector(rows, columns, stageMatrix(a), columns, stage(x, columns), y);
  return readVector(y, rows, out);
}

/** Aᵀ·x */
export function multiplyTransposedVector(
  a: Matrix,
  x: Float64Array,
  out?: Float64Array,
): Float64Array {
  const { rows, columns } = a;
  const kernels = begin();
  const y = kernels.reserve(columns);
  kernels.multiplyTransposedVector(rows, columns, stageMatrix(a), columns, stage(x, rows), y);
  return readVector(y, columns, out);
}

/** A·B */
export function multiply(a: Matrix, b: Matrix, out?: Matrix): Matrix {
  return product(a, false, b, false, out);
}

/** A·Bᵀ: the inner products of the rows of A with those of B. */
export function multiplyByTransposed(a: Matrix, b: Matrix, out?: Matrix): Matrix {
  return product(a, false, b, true, out);
}

/** Aᵀ·B */
export function multiplyTransposed(a: Matrix, b: Matrix, out?: Matrix): Matrix {
  return product(a, true, b, false, out);
}

function product(
  a: Matrix,
  transposeA: boolean,
  b: Matrix,
  transposeB: boolean,
  out: Matrix | undefined,
): Matrix {
  const rows = transposeA ? a.columns : a.rows;
  const depth = transposeA ? a.rows : a.columns;
  const columns = transposeB ? b.rows : b.columns;
  const kernels = begin();
  const left = transposeA ? stageTransposed(a) : stageMatrix(a);
  const right = a === b && !transposeA ? left : stageMatrix(b);
  const bRow = transposeB ? 1 : b.columns;
  const bColumn = transposeB ? b.columns : 1;
  const c = kernels.reserveZeros(rows * columns);
  kernels.addProduct(rows, columns, depth, 1, left, depth, 1, right, bRow, bColumn, c, columns);
  return readMatrix(c, rows, columns, out);
}

export function transpose(a: Matrix, out?: Matrix): Matrix {
  begin();
  return readMatrix(stageTransposed(a), a.columns, a.rows, out);
}

/** Aᵀ·diag(weights)·A, exactly symmetric. Weights may have any sign, and default to 1. */
export function weightedGram(a: Matrix, weights?: Float64Array, out?: Matrix): Matrix {
  const { rows, columns } = a;
  const kernels = begin();
  const gram = kernels.reserve(columns * columns);
  kernels.weightedGram(
    rows,
    columns,
    stageMatrix(a),
    columns,
    weights ? stage(weights, rows) : 0,
    gram,
  );
  return readMatrix(gram, columns, columns, out);
}

/** xᵀ·A·x */
export function quadraticForm(a: Matrix, x: Float64Array): number {
  return begin().quadraticForm(a.rows, stageMatrix(a), a.rows, stage(x, a.rows));
}

/** A += alpha·x·yᵀ */
export function updateRankOne(a: Matrix, alpha: number, x: Float64Array, y: Float64Array): void {
  const { rows, columns } = a;
  const kernels = begin();
  const address = stageMatrix(a);
  kernels.updateRankOne(rows, columns, address, columns, alpha, stage(x, rows), stage(y, columns));
  read(address, a.data, rows * columns);
}

/** A += alpha·x·xᵀ. A symmetric A stays exactly so. */
export function updateSymmetricRankOne(a: Matrix, alpha: number, x: Float64Array): void {
  const size = a.rows;
  const kernels = begin();
  const address = stageMatrix(a);
  kernels.updateSymmetricRankOne(size, address, size, alpha, stage(x, size));
  read(address, a.data, size * size);
}

/** A += alpha·(x·yᵀ + y·xᵀ). A symmetric A stays exactly so. */
export function updateSymmetricRankTwo(
  a: Matrix,
  alpha: number,
  x: Float64Array,
  y: Float64Array,
): void {
  const size = a.rows;
  const kernels = begin();
  const address = stageMatrix(a);
  kernels.updateSymmetricRankTwo(size, address, size, alpha, stage(x, size), stage(y, size));
  read(address, a.data, size * size);
}

/**
 * Updates rows i and j by a Givens rotation: (aᵢ, aⱼ) ← (c·aᵢ + s·aⱼ, c·aⱼ − s·aᵢ).
 * Staging two rows would cost more than rotating them here.
 */
export function rotateRows(
  { columns, data }: Matrix,
  i: number,
  j: number,
  cosine: number,
  sine: number,
): void {
  for (let k = 0; k < columns; k++) {
    const first = data[i * columns + k];
    const second = data[j * columns + k];
    data[i * columns + k] = cosine * first + sine * second;
    data[j * columns + k] = cosine * second - sine * first;
  }
}

/** The squared distance from x to each row of `points`. */
export function squaredDistances(
  points: Matrix,
  x: Float64Array,
  out?: Float64Array,
): Float64Array {
  const { rows, columns } = points;
  const kernels = begin();
  const result = kernels.reserve(rows);
  kernels.squaredDistances(1, rows, columns, stage(x, columns), stageMatrix(points), result);
  return readVector(result, rows, out);
}

/** Entry (i, j) is the squared distance from row i of A to row j of B. */
export function pairwiseSquaredDistances(a: Matrix, b: Matrix, out?: Matrix): Matrix {
  const kernels = begin();
  const result = kernels.reserve(a.rows * b.rows);
  kernels.squaredDistances(a.rows, b.rows, a.columns, stageMatrix(a), stageMatrix(b), result);
  return readMatrix(result, a.rows, b.rows, out);
}
