// Moves whole matrices in and out of scratch memory.
import { allocate } from '../numerics/allocation.js';
import type { Matrix } from '../numerics/matrix.js';
import { instance } from './instance.js';
import { doubles, read, stage } from './memory.js';

/** Past this length, a slice is cheaper than an array that is made empty and then filled. */
const SHORT_ARRAY = 4096;

export function stageMatrix({ rows, columns, data }: Matrix): number {
  return stage(data, rows * columns);
}

export function stageTransposed(matrix: Matrix): number {
  const { rows, columns } = matrix;
  const kernels = instance();
  const address = kernels.reserve(rows * columns);
  const mark = kernels.markScratch();
  kernels.transpose(rows, columns, stageMatrix(matrix), columns, address, rows);
  kernels.releaseScratch(mark);
  return address;
}

/** Copies `count` values to the start of `out`, or to a new array. */
export function readVector(address: number, count: number, out?: Float64Array): Float64Array {
  if (out || count <= SHORT_ARRAY) return read(address, out ?? allocate(count), count);
  return doubles().slice(address >> 3, (address >> 3) + count);
}

/** Copies a matrix to the buffer of `out`, which may have another shape, or to a new one. */
export function readMatrix(address: number, rows: number, columns: number, out?: Matrix): Matrix {
  const data = readVector(address, rows * columns, out?.data);
  return out?.rows === rows && out.columns === columns ? out : { rows, columns, data };
}

/** Like `readMatrix`, where memory holds the transpose of the rows × columns result. */
export function readTransposed(
  address: number,
  rows: number,
  columns: number,
  out?: Matrix,
): Matrix {
  const kernels = instance();
  const result = kernels.reserve(rows * columns);
  kernels.transpose(columns, rows, address, rows, result, columns);
  return readMatrix(result, rows, columns, out);
}
