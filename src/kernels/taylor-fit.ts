import type { Matrix } from '../numerics/matrix.js';
import { begin, integers, stage } from './memory.js';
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
 * call no kernel; the rows that it picks are returned, times `factor`.
 */
export function selectLocalPoints(
  points: Matrix,
  centre: Float64Array,
  inverse: Matrix,
  factor: number,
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
  const selected = kernels.reserve(chosen.length * localSize);
  const indices = kernels.reserve(chosen.length);
  integers().set(chosen, indices >> 2);
  kernels.gatherRows(chosen.length, localSize, indices, factor, local, selected);
  return readMatrix(selected, chosen.length, localSize);
}

/** zᵀHz for each row z of `points`. */
export function rowForms(points: Matrix, hessian: Matrix): Float64Array {
  const kernels = begin();
  const forms = kernels.reserve(points.rows);
  kernels.rowForms(points.rows, points.columns, stageMatrix(points), stageMatrix(hessian), forms);
  return readVector(forms, points.rows);
}
