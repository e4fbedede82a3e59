import type { Point, Sample } from '../../contract.js';
import type { Box } from '../sampling/chart.js';
import { PAPER_RADIUS } from './options.js';

const DIFFERENCE_STEP = 1e-6 / PAPER_RADIUS;

/** One of the user's approximations. It is +Infinity where it fails. */
export class CheapModel {
  calls = 0;
  /** The correlation length of its latest error model. */
  length: number | null = null;
  private readonly errors = new WeakMap<Sample, number>();

  constructor(
    private readonly model: (x: Point) => number,
    private readonly bounds: Box,
    /** It is calibrated at every so many points. */
    readonly period: number,
  ) {}

  /** The gradient is by forward differences, or backward ones at a bound or a failure. */
  value(x: Point, gradient?: Float64Array): number {
    this.calls++;
    const value = this.model(x);
    if (!gradient || value === Infinity) return value;
    const moved = x.slice();
    const slope = (i: number, step: number): number => {
      moved[i] = x[i] + step;
      const isInside = moved[i] >= this.bounds.lower[i] && moved[i] <= this.bounds.upper[i];
      const quotient = isInside ? (this.value(moved) - value) / (moved[i] - x[i]) : NaN;
      moved[i] = x[i];
      return Number.isFinite(quotient) ? quotient : 0;
    };
    x.forEach((entry, i) => {
      const step = DIFFERENCE_STEP * Math.max(1, Math.abs(entry));
      gradient[i] = slope(i, step) || slope(i, -step);
    });
    return value;
  }

  /** f_high − f_low, which is computed once for each sample. */
  errorAt(sample: Sample): number {
    const error = this.errors.get(sample) ?? sample.value - this.value(sample.x);
    this.errors.set(sample, error);
    return error;
  }
}
