import { allocate } from './allocation.js';

/** A dense matrix, row by row: entry (i, j) is `data[i * columns + j]`. Points are rows. */
export interface Matrix {
  readonly rows: number;
  readonly columns: number;
  /** At least rows × columns long, so that one buffer can serve matrices of several shapes. */
  readonly data: Float64Array;
}

export function createMatrix(rows: number, columns: number): Matrix {
  return { rows, columns, data: allocate(rows * columns) };
}

/** Copies a list of rows. Give `columns` if the list may be empty. */
export function matrixFromRows(
  rows: readonly ArrayLike<number>[],
  columns: number = rows[0].length,
): Matrix {
  const matrix = createMatrix(rows.length, columns);
  rows.forEach((values, i) => matrix.data.set(values, i * columns));
  return matrix;
}

export function matrixToRows(matrix: Matrix): number[][] {
  return Array.from({ length: matrix.rows }, (_, i) => Array.from(row(matrix, i)));
}

export function copyMatrix({ rows, columns, data }: Matrix): Matrix {
  const copy = createMatrix(rows, columns);
  copy.data.set(data.subarray(0, rows * columns));
  return copy;
}

export function identity(size: number): Matrix {
  const matrix = createMatrix(size, size);
  for (let i = 0; i < size; i++) matrix.data[i * size + i] = 1;
  return matrix;
}

/** A view of row i: writing to it writes to the matrix. */
export function row({ columns, data }: Matrix, i: number): Float64Array {
  return data.subarray(i * columns, (i + 1) * columns);
}

/** A view of each row. */
export function rowsOf(matrix: Matrix): Float64Array[] {
  return Array.from({ length: matrix.rows }, (_, i) => row(matrix, i));
}

/** A copy of column j. */
export function column({ rows, columns, data }: Matrix, j: number): Float64Array {
  const values = allocate(rows);
  for (let i = 0; i < rows; i++) values[i] = data[i * columns + j];
  return values;
}
