// ε-insensitive regression with the kernel u·v, or u·v + (u·v)²: section 5.2 of Verdério, Karas,
// Pedroso and Scheinberg (2017). It minimises ½‖w‖² + C·Σ max(0, |residual| − ε).
import { multiplyVector } from '../../kernels/products.js';
import { solveQuadraticProgram } from '../../kernels/quadratic-program.js';
import { identity, type Matrix } from '../../numerics/matrix.js';
import { filled, maxNorm, median, subtract } from '../../numerics/vector.js';
import { type Ball, basisMatrix, countTerms, fromCoefficients } from '../quadratic/basis.js';
import type { Quadratic } from '../quadratic/quadratic.js';
import { solveSoftMargin } from './interior-point.js';

export interface Tube {
  readonly degree: 1 | 2;
  /** The error that costs nothing, and the cost C of each unit beyond it. */
  readonly epsilon: number;
  readonly penalty: number;
}

export interface SupportVectorFit {
  readonly model: Quadratic;
  /** The greatest error beyond ε. */
  readonly slack: number;
}

/** Beside values of size 1, a larger C would only drown ½‖w‖² in rounding error. */
export const MAX_PENALTY = 1e12;

/** The kernel is taken in the ball's coordinates. */
export function fitSupportVectors(
  points: readonly Float64Array[],
  values: Float64Array,
  ball: Ball,
  { degree, epsilon, penalty }: Tube,
): SupportVectorFit {
  const n = ball.center.length;
  // The features zᵢ² and √2·zᵢzⱼ are these multiples of the natural basis.
  const factors = filled(countTerms(n, degree), 1)
    .fill(2, n + 1)
    .fill(Math.SQRT2, 2 * n + 1);
  const features = basisMatrix(points, ball, factors.length);
  for (let k = 0; k < features.data.length; k++) features.data[k] *= factors[k % factors.length];

  const [least, greatest] = [Math.min(...values), Math.max(...values)];
  const spread = greatest / 2 - least / 2;
  let weights: Float64Array = new Float64Array(factors.length);
  if (spread > epsilon) {
    const scaled = values.map((value) => (value - least) / spread - 1);
    const [width, cost] = [epsilon / spread, Math.min(penalty / spread, MAX_PENALTY)];
    weights =
      solveHardMargin(features, scaled, width, cost) ??
      solveSoftMargin(features, scaled, width, cost);
    weights = weights.map((weight, k) => (k === 0 ? 0 : weight * spread));
  }

  // Given w, the best intercepts lie between the middle two of these, so this is their midpoint.
  const offsets = subtract(values, multiplyVector(features, weights));
  const intercept = median([...offsets].flatMap((offset) => [offset - epsilon, offset + epsilon]));
  const coefficients = weights.map((weight, k) => (k === 0 ? intercept : weight * factors[k]));
  return {
    model: fromCoefficients(coefficients, ball),
    slack: Math.max(0, maxNorm(offsets.map((offset) => offset - intercept)) - epsilon),
  };
}

/** The flattest model within the tube. It is the answer if it exists and no multiplier exceeds C. */
function solveHardMargin(
  features: Matrix,
  values: Float64Array,
  epsilon: number,
  penalty: number,
): Float64Array | undefined {
  const hessian = identity(features.columns);
  hessian.data[0] = 0;
  const { status, x, multipliers } = solveQuadraticProgram({
    hessian,
    gradient: new Float64Array(features.columns),
    constraints: {
      matrix: features,
      lower: values.map((value) => value - epsilon),
      upper: values.map((value) => value + epsilon),
    },
    semidefinite: true,
  });
  return status === 'solved' && maxNorm(multipliers) <= penalty ? x : undefined;
}
