import { createMatrix, type Matrix } from '../numerics/matrix.js';
import { begin, doubles, stage } from './memory.js';
import { readMatrix, readVector, stageMatrix } from './staging.js';

/** k(a, b) = constant + t² + cubic·t³ + quartic·t⁴, with t = aᵀb. */
export interface TaylorKernel {
  readonly constant: number;
  readonly cubic: number;
  readonly quartic: number;
}

/** Output o is Σᵢ zᵢ·gradients[i, o] + Σⱼ k(z, pointⱼ)·coefficients[j, o]. */
export interface TaylorFit {
  readonly coefficients: Matrix;
  readonly gradients: Matrix;
  /** For the restricted likelihood of a noisy fit, one whose `constant` is positive. NaN if the fit failed. */
  readonly logDeterminant: number;
}

/** Fits each column of `values` at the rows of `points`. Zero variances make it interpolate. */
export function fitTaylor(
  points: Matrix,
  values: Matrix,
  variances: Float64Array,
  kernel: TaylorKernel,
): TaylorFit {
  const { rows: count, columns: size } = points;
  const outputs = values.columns;
  const kernels = begin();
  const coefficients = stageMatrix(values);
  const gradients = kernels.reserve(size * outputs);
  const { constant, cubic, quartic } = kernel;
  const logDeterminant = kernels.fitTaylor(
    count,
    size,
    outputs,
    stageMatrix(points),
    stage(variances),
    constant,
    cubic,
    quartic,
    coefficients,
    gradients,
  );
  return {
    coefficients: readMatrix(coefficients, count, outputs),
    gradients: readMatrix(gradients, size, outputs),
    logDeterminant,
  };
}

/**
 * Maps each row x of `points` to inverse·(x − centre). `choose` gets their squared lengths, and must
 * call no kernel; the rows that it picks are returned.
 */
export function selectLocalPoints(
  points: Matrix,
  centre: Float64Array,
  inverse: Matrix,
  choose: (squaredLengths: Float64Array) => readonly number[],
): Matrix {
  const { rows: count, columns: size } = points;
  const localSize = inverse.rows;
  const kernels = begin();
  const local = kernels.reserve(count * localSize);
  const lengths = kernels.reserve(count);
  kernels.localCoordinates(
    count,
    size,
    localSize,
    stageMatrix(points),
    stage(centre),
    stageMatrix(inverse),
    local,
    lengths,
  );
  const chosen = choose(readVector(lengths, count));
  const selected = createMatrix(chosen.length, localSize);
  const heap = doubles();
  for (let i = 0; i < chosen.length; i++) {
    const start = (local >> 3) + chosen[i] * localSize;
    for (let j = 0; j < localSize; j++) selected.data[i * localSize + j] = heap[start + j];
  }
  return selected;
}

/** zᵀHz for each row z of `points`. */
export function rowForms(points: Matrix, hessian: Matrix): Float64Array {
  const kernels = begin();
  const forms = kernels.reserve(points.rows);
  kernels.rowForms(points.rows, points.columns, stageMatrix(points), stageMatrix(hessian), forms);
  return readVector(forms, points.rows);
}
