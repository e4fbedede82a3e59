// Eigenvalues of a symmetric matrix, given by its lower triangle. If it is not finite, they are NaN.
import type { Matrix } from '../numerics/matrix.js';
import { begin } from './memory.js';
import { readMatrix, readVector, stageMatrix } from './staging.js';

/** A = Σ values[i]·vᵢ·vᵢᵀ */
export interface SymmetricDecomposition {
  /** In ascending order. */
  readonly values: Float64Array;
  /** Row i is the unit eigenvector vᵢ. */
  readonly vectors: Matrix;
}

export function decomposeSymmetric(
  a: Matrix,
  out?: SymmetricDecomposition,
): SymmetricDecomposition {
  const size = a.rows;
  const kernels = begin();
  const values = kernels.reserve(size);
  const vectors = kernels.reserve(size * size);
  kernels.decomposeSymmetric(size, stageMatrix(a), values, vectors);
  return {
    values: readVector(values, size, out?.values),
    vectors: readMatrix(vectors, size, size, out?.vectors),
  };
}

/** In ascending order. */
export function symmetricEigenvalues(a: Matrix, out?: Float64Array): Float64Array {
  const kernels = begin();
  const values = kernels.reserve(a.rows);
  kernels.decomposeSymmetric(a.rows, stageMatrix(a), values, 0);
  return readVector(values, a.rows, out);
}
