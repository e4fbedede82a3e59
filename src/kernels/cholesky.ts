import type { Matrix } from '../numerics/matrix.js';
import { begin } from './memory.js';
import { readMatrix, stageMatrix } from './staging.js';
import {
  LOWER,
  readSolution,
  type Sides,
  type Solution,
  solveStaged,
  stageSides,
  TRANSPOSED,
  triangularLogDeterminant,
} from './triangular.js';

/** The factor L of A = L·Lᵀ, or else the index of the first pivot that is not positive and finite. */
export type Cholesky =
  | { readonly lower: Matrix; readonly failedPivot?: undefined }
  | { readonly lower?: undefined; readonly failedPivot: number };

/** Reads only the lower triangle of A. On failure, `out` is left as it was. */
export function factorCholesky(a: Matrix, out?: Matrix): Cholesky {
  const size = a.rows;
  const kernels = begin();
  const address = stageMatrix(a);
  const failedPivot = kernels.factorCholesky(size, address, size);
  return failedPivot < 0 ? { lower: readMatrix(address, size, size, out) } : { failedPivot };
}

/** A⁻¹·b, for a vector or for each column of a matrix. */
export function solveCholesky<B extends Sides>(
  lower: Matrix,
  b: B,
  out?: Solution<B>,
): Solution<B> {
  const size = lower.rows;
  const kernels = begin();
  const factor = stageMatrix(lower);
  const x = stageSides(b, size);
  solveStaged(kernels, size, factor, LOWER, b, x);
  solveStaged(kernels, size, factor, LOWER | TRANSPOSED, b, x);
  return readSolution(x, size, b, out);
}

/** log det A */
export function choleskyLogDeterminant(lower: Matrix): number {
  return 2 * triangularLogDeterminant(lower);
}
