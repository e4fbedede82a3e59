// Gaussian-process regression of several outputs that share one covariance.
import { choleskyLogDeterminant } from '../../kernels/cholesky.js';
import { exp, log } from '../../kernels/elementary.js';
import {
  type Covariance,
  factorCovariance,
  likelihoodSlopes,
  type Prediction,
  predictProcess,
} from '../../kernels/process.js';
import { solveLower, solveLowerTransposed } from '../../kernels/triangular.js';
import { createMatrix, type Matrix } from '../../numerics/matrix.js';
import { filled, square, sum } from '../../numerics/vector.js';

/** Outputs are of moderate size, so one that is constant gets this deviation. */
const LEAST_DEVIATION = 1e-9;

/** Values at the points, with what a prediction needs of them. */
export interface Fit {
  readonly whitened: Matrix;
  readonly means: Float64Array;
  /** The likeliest σ of each output. */
  readonly deviations: Float64Array;
}

export class Process {
  private constructor(
    private readonly covariance: Covariance,
    private readonly lower: Matrix,
    /** The variance of the noise, as a share of σ². */
    readonly nugget: number,
  ) {}

  /**
   * `settings` holds the logarithms of the covariance's parameters, and last that of the nugget,
   * which is raised as far as rounding errors demand. Points must be finite.
   */
  static factor(points: Matrix, unordered: Float64Array, settings: Float64Array): Process {
    const covariance = { points, unordered, parameters: settings.slice(0, -1).map(exp) };
    for (let nugget = exp(settings[settings.length - 1]); nugget < Infinity; nugget *= 100) {
      const lower = factorCovariance(covariance, filled(points.rows, nugget));
      if (lower) return new Process(covariance, lower, nugget);
    }
    throw new Error('a covariance is not finite');
  }

  /** Points past the last row of `values` are taken to agree with the others: they only add certainty. */
  fit(values: Matrix): Fit {
    const { rows, columns } = values;
    const size = rows * columns;
    const means = new Float64Array(columns);
    const squares = new Float64Array(columns);
    const whitened = createMatrix(this.lower.rows, columns);
    for (let k = 0; k < size; k++) means[k % columns] += values.data[k] / rows;
    for (let k = 0; k < size; k++) whitened.data[k] = values.data[k] - means[k % columns];
    solveLower(this.lower, whitened, whitened).data.fill(0, size);
    for (let k = 0; k < size; k++) squares[k % columns] += square(whitened.data[k]) / rows;
    return { whitened, means, deviations: squares.map((v) => Math.sqrt(v) + LEAST_DEVIATION) };
  }

  /** Each output's variance is `variances` times the square of its deviation. */
  predict(fit: Fit, points: Matrix): Prediction {
    const prediction = predictProcess(this.covariance, this.lower, fit.whitened, points);
    const { data, columns } = prediction.means;
    for (let k = 0; k < data.length; k++) data[k] += fit.means[k % columns];
    return prediction;
  }

  /** The negative log-likelihood, up to a constant, and its gradient in the settings. */
  misfit({ whitened, deviations }: Fit, gradient?: Float64Array): number {
    const { covariance, lower } = this;
    if (gradient) {
      const weights = solveLowerTransposed(lower, whitened);
      weights.data.forEach((v, k) => (weights.data[k] = v / deviations[k % deviations.length]));
      likelihoodSlopes(covariance, lower, weights).forEach(
        (slope, i) => (gradient[i] = slope * (covariance.parameters[i] ?? this.nugget)),
      );
    }
    const volume = (deviations.length * choleskyLogDeterminant(lower)) / 2;
    return lower.rows * sum(deviations.map(log)) + volume;
  }
}
