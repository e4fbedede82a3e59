// P(x; ε) = f − Σ εⱼ log(−gⱼ) + Σ |breachⱼ|^ν / εⱼ, with one weight ε for each constraint.
import { log, pow } from '../../../kernels/elementary.js';
import { maxNorm, scale } from '../../../numerics/vector.js';
import type { Sample } from '../../contract.js';

export class BarrierMerit {
  /** The unit of f. */
  unit = 1;
  /** Which inequalities are in the barrier: those that hold strictly at the start. */
  readonly inBarrier: readonly boolean[];
  /** For the inequalities, then the equalities. */
  private readonly weights: Float64Array;

  constructor(
    { inequalities, equalities }: Sample,
    private readonly power: number,
  ) {
    this.inBarrier = Array.from(inequalities, (g) => g < 0);
    this.weights = Float64Array.of(
      ...inequalities.map(firstWeight),
      ...equalities.map((h) => (Math.abs(h) < 1 ? 1e-3 : 0.1)),
    );
  }

  get largestWeight(): number {
    return maxNorm(this.weights);
  }

  isInside({ failed, inequalities }: Sample): boolean {
    return !failed && this.inBarrier.every((isIn, j) => !isIn || inequalities[j] < 0);
  }

  /** For a sample inside the barrier. */
  of(sample: Sample): number {
    let merit = sample.value / this.unit;
    for (let j = 0; j < this.weights.length; j++) {
      merit += this.inBarrier[j]
        ? -this.weights[j] * log(-sample.inequalities[j])
        : pow(Math.abs(breach(sample, j)), this.power) / this.weights[j];
    }
    return merit;
  }

  /** The least |gⱼ| of the barrier's constraints, from which g_min is taken. */
  clearance({ inequalities }: Sample): number {
    return inequalities.reduce(
      (least, g, j) => (this.inBarrier[j] ? Math.min(least, -g) : least),
      Infinity,
    );
  }

  tighten(factor: number): void {
    scale(this.weights, factor, this.weights);
  }

  /** The derivatives of P's terms, which estimate the Lagrange multipliers. */
  multipliers(sample: Sample): number[] {
    const { power, unit } = this;
    return Array.from(this.weights, (weight, j) => {
      if (this.inBarrier[j]) return (unit * weight) / -sample.inequalities[j];
      const value = breach(sample, j);
      return (unit * Math.sign(value) * power * pow(Math.abs(value), power - 1)) / weight;
    });
  }
}

/** (39) */
function firstWeight(g: number): number {
  if (g < -1e-12) return Math.min(0.1, 1 / Math.abs(log(-g)));
  return g > 0 && g < 1 ? 1e-3 : 0.1;
}

function breach({ inequalities, equalities }: Sample, j: number): number {
  const count = inequalities.length;
  return j < count ? Math.max(0, inequalities[j]) : equalities[j - count];
}
