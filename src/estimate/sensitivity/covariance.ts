// The linearised covariance of a least-squares fit, s²(JᵀJ)⁻¹.
import { multiplyVector, weightedGram } from '../../kernels/products.js';
import { decomposeSingular } from '../../kernels/svd.js';
import { column, matrixFromRows, row } from '../../numerics/matrix.js';
import { norm, scale, square, sum } from '../../numerics/vector.js';

export interface Covariance {
  readonly degreesOfFreedom: number;
  readonly deviation: number;
  /** Infinite for a parameter that others can stand in for. */
  readonly standardErrors: number[];
  /** How many standard errors away the least sum of squares lies, by the linear model. */
  readonly distanceToMinimum: number;
  correlation(i: number, j: number): number;
}

/** Differences cannot tell a singular value this small, beside the largest, from zero. */
const RANK_CUTOFF = 1e-6;
/** A parameter with this much of its square outside the Jacobian's row space is undetermined. */
const UNSEEN = 1e-6;

/** Undefined if there are no more residuals than the parameters can fit exactly. */
export function covarianceOf(
  columns: readonly Float64Array[],
  residuals: Float64Array,
): Covariance | undefined {
  const lengths = columns.map((entries) => norm(entries) || 1);
  const transposed = matrixFromRows(columns.map((entries, i) => scale(entries, 1 / lengths[i])));
  const { values, left, right } = decomposeSingular(transposed);
  const rank = values.filter((value) => value > RANK_CUTOFF * values[0]).length;
  const degreesOfFreedom = residuals.length - rank;
  if (degreesOfFreedom < 1) return undefined;

  const deviation = norm(residuals) / Math.sqrt(degreesOfFreedom);
  const inverse = weightedGram(
    left,
    values.map((value, k) => (k < rank ? 1 / square(value) : 0)),
  );
  const spreads = columns.map((_, i) => {
    const seen = sum(column(left, i).subarray(0, rank).map(square));
    return seen > 1 - UNSEEN ? Math.sqrt(row(inverse, i)[i]) : Infinity;
  });
  return {
    degreesOfFreedom,
    deviation,
    standardErrors: spreads.map((spread, i) =>
      spread < Infinity ? (deviation * spread) / lengths[i] : Infinity,
    ),
    distanceToMinimum:
      deviation && norm(multiplyVector(right, residuals).subarray(0, rank)) / deviation,
    correlation: (i, j) => row(inverse, i)[j] / spreads[i] / spreads[j],
  };
}
