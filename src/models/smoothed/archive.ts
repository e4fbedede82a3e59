// Gaussian samples, and the importance weights that let each serve an estimate about any point
// (Maggiar, Wächter, Dolinskaya and Staum, 2018). Lengths are in units of σ.
import { exp, log } from '../../kernels/elementary.js';
import { squaredDistances } from '../../kernels/products.js';
import { createMatrix, type Matrix, row } from '../../numerics/matrix.js';
import { squaredDistance } from '../../numerics/vector.js';

/** The self-normalised estimate (2.20) of the smoothed function. */
export interface Average {
  readonly value: number;
  /** The effective number of samples. */
  readonly size: number;
  /** Σw̄(f − value)², and the paper's Σw̄²(f − value)². */
  readonly variance: number;
  readonly printedVariance: number;
}

/** A weight whose logarithm is this far below the greatest counts as zero. */
export const NEGLIGIBLE = 40;

export class Archive {
  readonly values: number[] = [];
  private points: Matrix;
  /** For mixture weights. */
  private means: Matrix;
  /** The log of the density that each point was drawn from, up to a common constant. */
  private readonly logDensities: number[] = [];

  /** With `isMixture`, every point counts as drawn from the mixture of all the distributions. */
  constructor(
    readonly dimension: number,
    readonly isMixture: boolean = false,
  ) {
    this.points = createMatrix(0, dimension);
    this.means = createMatrix(0, dimension);
  }

  point(index: number): Float64Array {
    return row(this.points, index);
  }

  add(mean: Float64Array, point: Float64Array, value: number): void {
    const { logDensities } = this;
    let logDensity = -squaredDistance(point, mean) / 2;
    if (this.isMixture) {
      for (const gap of squaredDistances(this.means, point))
        logDensity = logOfSum(logDensity, -gap / 2);
      squaredDistances(this.points, mean).forEach((gap, i) => {
        logDensities[i] = logOfSum(logDensities[i], -gap / 2);
      });
      this.means = withRow(this.means, mean);
    }
    this.points = withRow(this.points, point);
    logDensities.push(logDensity);
    this.values.push(value);
  }

  /** The logs of the weights (2.7) for a Gaussian about x, `width` times as wide as the samples'. */
  logWeights(x: Float64Array, width: number = 1): Float64Array {
    const logs = squaredDistances(this.points, x);
    for (let i = 0; i < logs.length; i++)
      logs[i] = -logs[i] / (2 * width * width) - this.logDensities[i];
    return logs;
  }

  /** The archive must not be empty. */
  average(x: Float64Array): Average {
    const { values } = this;
    const weights = this.logWeights(x);
    const top = greatestOf(weights);
    let [total, squares, weighted] = [0, 0, 0];
    for (let i = 0; i < weights.length; i++) {
      weights[i] = weights[i] > top - NEGLIGIBLE ? exp(weights[i] - top) : 0;
      total += weights[i];
      squares += weights[i] * weights[i];
      weighted += weights[i] * values[i];
    }
    const value = weighted / total;
    let [variance, printedVariance] = [0, 0];
    for (let i = 0; i < weights.length; i++) {
      const term = (weights[i] / total) * (values[i] - value) * (values[i] - value);
      variance += term;
      printedVariance += (weights[i] / total) * term;
    }
    return { value, size: (total * total) / squares, variance, printedVariance };
  }
}

export function greatestOf(values: Float64Array): number {
  let greatest = -Infinity;
  for (let i = 0; i < values.length; i++) if (values[i] > greatest) greatest = values[i];
  return greatest;
}

/** log(eᵃ + eᵇ) */
function logOfSum(a: number, b: number): number {
  const gap = Math.abs(a - b);
  return Math.max(a, b) + (gap < NEGLIGIBLE ? log(1 + exp(-gap)) : 0);
}

function withRow({ rows, columns, data }: Matrix, entries: Float64Array): Matrix {
  let room = data;
  if (data.length === rows * columns) {
    room = new Float64Array(2 * (rows + 1) * columns);
    room.set(data);
  }
  room.set(entries, rows * columns);
  return { rows: rows + 1, columns, data: room };
}
