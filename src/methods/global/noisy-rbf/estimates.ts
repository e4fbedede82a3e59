// The latest estimate at each point, with the bound on its error.
import { pow } from '../../../kernels/elementary.js';
import { norm, sum } from '../../../numerics/vector.js';
import { checkNumber } from '../../../validation/values.js';
import type { Point, Problem, Request, Sample, Steps } from '../../contract.js';
import { coincide } from '../target-value/nodes.js';
import type { NoisyRbfOptions } from './options.js';

/** Points stay this far apart, in the unit cube. */
export const SEPARATION = 1e-4;

/** Noise of unknown size is measured by this many repeats, and bounded by three deviations. */
const REPEATS = 5;

export interface Estimate {
  readonly sample: Sample;
  /** The bound that was asked for, if any. */
  readonly wanted: number | undefined;
}

export class Estimates {
  readonly list: Estimate[] = [];
  private measuredBound = 0;

  /** `designSize` is n₀. */
  constructor(
    private readonly problem: Problem,
    private readonly options: NoisyRbfOptions,
    private readonly designSize: number,
  ) {}

  /** The lowest, which can rise as estimates are refined. It has failed only if all have. */
  get best(): Estimate {
    return this.list.reduce((a, b) => (b.sample.value < a.sample.value ? b : a));
  }

  boundOf({ sample, wanted }: Estimate): number {
    return sample.errorBound ?? wanted ?? this.statedBound(sample.x);
  }

  indexAt(x: Point): number {
    return this.list.findIndex(({ sample }) => coincide(x, sample.x, this.problem, SEPARATION));
  }

  /** A new estimate replaces the old one at its point, unless it failed. */
  place(estimate: Estimate): void {
    const index = this.indexAt(estimate.sample.x);
    if (index < 0) this.list.push(estimate);
    else if (!estimate.sample.failed) this.list[index] = estimate;
  }

  /** Evaluates new points, in one batch with the old ones that are due. */
  *evaluate(points: readonly Point[]): Steps<void> {
    const count = this.list.length + points.length;
    const due = this.list.filter((old) => this.isDue(old, count) && !points.includes(old.sample.x));
    const batch = [...points, ...due.map(({ sample }) => sample.x)];
    const wanted = batch.map((x) => this.wantedBound(x, count));
    const samples = yield batch.map((x, j): Request => {
      const errorBound = wanted[j];
      return errorBound === undefined ? x : { x, errorBound, fresh: true };
    });
    samples.forEach((sample, j) => this.place({ sample, wanted: wanted[j] }));
  }

  /** Finds a bound for a noisy problem that gives none. */
  *measureNoise(): Steps<void> {
    const { sample } = this.best;
    if (!this.problem.noisy || (sample.errorBound ?? this.options.errorBound) !== undefined) return;
    const repeats = yield Array.from({ length: REPEATS }, () => ({ x: sample.x, fresh: true }));
    const values = Float64Array.from([sample, ...repeats], ({ value }) => value).filter(
      Number.isFinite,
    );
    const mean = sum(values) / values.length;
    this.measuredBound =
      (3 * norm(values.map((value) => value - mean))) / Math.sqrt(values.length - 1) || 0;
  }

  /** Whether asking again at an old point could tighten its bound. */
  canTighten(estimate: Estimate, factor: number, count: number = this.list.length): boolean {
    const wanted = this.wantedBound(estimate.sample.x, count);
    if (wanted === undefined || estimate.sample.failed) return false;
    return Math.min(this.boundOf(estimate), estimate.wanted ?? Infinity) > factor * wanted;
  }

  private isDue(estimate: Estimate, count: number): boolean {
    return this.canTighten(estimate, this.options.refine === 'all' ? 1 : 2, count);
  }

  private wantedBound(x: Point, count: number): number | undefined {
    const { refine, errorDecay, leastErrorBound } = this.options;
    if (refine === 'none') return undefined;
    const share = pow(Math.min(1, this.designSize / count), errorDecay);
    return Math.max(leastErrorBound, share * this.statedBound(x));
  }

  private statedBound(x: Point): number {
    const { errorBound = this.measuredBound } = this.options;
    if (typeof errorBound === 'number') return errorBound;
    const bound = errorBound(this.problem.user.toPoint(x));
    return checkNumber('What methodOptions.errorBound returns', bound, { min: 0 });
  }
}
