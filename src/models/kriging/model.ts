// Kriging with the correlation exp(−Σ (scales[i]·dᵢ)²) and a polynomial trend. In the scaled
// variables its predictor is a Gaussian RBF model, and its variance that model's power function.
import { log } from '../../kernels/elementary.js';
import { solveRbfOnce } from '../../kernels/rbf-system.js';
import { createMatrix, type Matrix } from '../../numerics/matrix.js';
import { dot } from '../../numerics/vector.js';
import { placeBasis, radialBasis } from '../rbf/basis.js';
import type { RbfModel } from '../rbf/model.js';
import { leastNugget, RbfSystem } from '../rbf/system.js';

/** The process variance is zero where the trend explains everything, and has no logarithm. */
const LEAST_VARIANCE = 1e-300;

export interface Observations {
  readonly points: Matrix;
  readonly values: Float64Array;
  readonly trend: 'constant' | 'linear';
}

export interface Correlation {
  /** The reciprocal of the correlation length on each axis. */
  readonly scales: Float64Array;
  /** The variance of the noise, as a share of that of the process. */
  readonly nugget: number;
}

function stretch({ rows, columns, data }: Matrix, scales: Float64Array): Matrix {
  const stretched = createMatrix(rows, columns);
  for (let i = 0, k = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++, k++) stretched.data[k] = data[k] * scales[j];
  }
  return stretched;
}

/** σ̂² = (f − P·β)ᵀ·Φ⁻¹·(f − P·β) / q, in which Φ⁻¹·(f − P·β) are the weights. */
function varianceOfProcess(values: Float64Array, weights: Float64Array): number {
  return Math.max(dot(values, weights) / values.length, LEAST_VARIANCE);
}

/**
 * q·ln σ̂² + ln det Φ, which is −2 times the log-likelihood but for a constant. The nugget is raised
 * until Φ is positive definite. It is infinite if the points do not determine the trend.
 */
export function deviance(
  { points, values, trend }: Observations,
  { scales, nugget }: Correlation,
): number {
  const centres = placeBasis(radialBasis('gaussian', { tail: trend }), stretch(points, scales));
  for (let ridge = nugget; ridge <= Math.max(nugget, 1);) {
    const solution = solveRbfOnce(centres, values, ridge, true);
    if (solution && Number.isFinite(solution.logDeterminant)) {
      const variance = varianceOfProcess(values, solution.coefficients);
      return values.length * log(variance) + solution.logDeterminant;
    }
    ridge = 10 * ridge || leastNugget(points.rows);
  }
  return Infinity;
}

export class KrigingModel {
  readonly processVariance: number;
  private readonly predictor: RbfModel;

  private constructor(
    private readonly system: RbfSystem,
    private readonly scales: Float64Array,
    values: Float64Array,
  ) {
    this.predictor = system.fit(values);
    this.processVariance = varianceOfProcess(values, this.predictor.weights);
  }

  /** Gives `undefined` if the points do not determine the trend. */
  static fit(
    { points, values, trend }: Observations,
    { scales, nugget }: Correlation,
  ): KrigingModel | undefined {
    const basis = radialBasis('gaussian', { tail: trend });
    const system = RbfSystem.factorSafely(stretch(points, scales), basis, nugget);
    return system && new KrigingModel(system, scales, values);
  }

  value(x: Float64Array, gradient?: Float64Array): number {
    const value = this.predictor.value(this.scaled(x), gradient);
    gradient?.set(this.scaled(gradient));
    return value;
  }

  hessian(x: Float64Array): Matrix {
    const { scales } = this;
    const hessian = this.predictor.hessian(this.scaled(x));
    hessian.data.forEach((entry, k, data) => {
      data[k] = entry * scales[k % x.length] * scales[Math.floor(k / x.length)];
    });
    return hessian;
  }

  /** The variance of the prediction, as a share of `processVariance`. */
  relativeVariance(x: Float64Array, gradient?: Float64Array): number {
    const power = this.system.power(this.scaled(x), gradient);
    gradient?.set(this.scaled(gradient));
    return power;
  }

  /** Each value less its prediction from all the others, with the same correlation. */
  leaveOneOut(): Float64Array {
    return this.system.leaveOneOut(this.predictor);
  }

  private scaled(x: Float64Array): Float64Array {
    return x.map((value, i) => value * this.scales[i]);
  }
}
