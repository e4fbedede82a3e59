// The regularised fit (20), whose ridge is n·γ/wᵢ, and the choice of γ.
import { basisMatrix, type RadialBasis } from '../../../models/rbf/basis.js';
import { solveRbf } from '../../../models/rbf/system.js';
import type { Matrix } from '../../../numerics/matrix.js';
import { maxNorm, scale, square } from '../../../numerics/vector.js';
import { checkNumber } from '../../../validation/values.js';
import type { NoisyRbfOptions } from './options.js';

const GREATEST_WEIGHT = 1e8;
const MOST_HALVINGS = 60;

export interface NoisyData {
  readonly points: Matrix;
  readonly values: Float64Array;
  readonly bounds: Float64Array;
  /** 1/wᵢ, and 0 for an exact value. */
  readonly slack: Float64Array;
}

export function slackOf(bounds: Float64Array, weights: NoisyRbfOptions['weights']): Float64Array {
  const loosest = maxNorm(bounds);
  return bounds.map((bound) => {
    if (bound === 0) return 0;
    if (typeof weights === 'function')
      return 1 / checkNumber('What methodOptions.weights returns', weights(bound), { above: 0 });
    return weights === 'equal' ? 1 : Math.max(square(bound / loosest), 1 / GREATEST_WEIGHT);
  });
}

/**
 * Problem (28), by backtracking: the first n·γ that leaves every residual within its bound. One
 * residual need not grow with γ, so bisection could miss it. It is 0 if every value is exact.
 */
export function largestSmoothing(
  { points, values, bounds, slack }: NoisyData,
  basis: RadialBasis,
): number {
  if (maxNorm(slack) === 0) return 0;
  let smoothing = (100 * maxNorm(basisMatrix(basis, points, points).data)) / maxNorm(slack);
  for (let halving = 0; halving < MOST_HALVINGS; halving++, smoothing /= 2) {
    const ridge = scale(slack, smoothing);
    const model = solveRbf(points, values, basis, ridge);
    if (model?.weights.every((weight, j) => Math.abs(ridge[j] * weight) <= bounds[j])) break;
  }
  return smoothing;
}
