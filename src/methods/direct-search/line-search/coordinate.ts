// Steps 1 to 4: the line search along one axis. Each axis remembers its step and its sign.
import { filled } from '../../../numerics/vector.js';
import type { Domain, Point, Sample, Steps } from '../../contract.js';
import { evaluate } from '../../shared/samples.js';
import type { LineSearchOptions } from './options.js';

export const FIRST_STEP = 0.5;
/** (56) */
const DEFAULT_TOLERANCE = 1e-5;
/** A step stays above this share of its tolerance, so that an axis long idle can still wake. */
const LEAST_SHARE = 1e-3;
const ROUNDING = 4 * Number.EPSILON;

export class CoordinateSearch {
  readonly steps: Float64Array;
  private readonly signs: Float64Array;
  private readonly tolerances: Float64Array;
  private readonly request: Point;
  /** The least change per squared step that any line has shown: the default unit of f. */
  private gentlest = Infinity;

  constructor(
    private readonly domain: Domain,
    private readonly options: LineSearchOptions,
    private readonly onSample: (sample: Sample) => void,
  ) {
    const n = domain.dimension;
    this.steps = filled(n, FIRST_STEP);
    this.signs = filled(n, 1);
    this.tolerances = domain.xTolerance ?? filled(n, DEFAULT_TOLERANCE);
    this.request = new Float64Array(n);
  }

  isResolved(x: Point): boolean {
    return this.steps.every((step, i) => step <= Math.max(this.tolerances[i], this.floor(i, x)));
  }

  /** The point that the search ends on: `origin` itself if neither sign brings a sufficient fall. */
  *along(axis: number, origin: Sample): Steps<Sample> {
    let longest = 0;
    let steepest = 0;
    let end = origin;
    for (const sign of [this.signs[axis], -this.signs[axis]]) {
      const step = Math.min(this.steps[axis], this.room(axis, sign, origin.x));
      if (step === 0) continue;
      const sample = yield* this.tryStep(axis, sign, step, origin.x);
      longest = Math.max(longest, step);
      if (!sample.failed)
        steepest = Math.max(steepest, Math.abs(sample.value - origin.value) / (step * step));
      if (!this.fallsEnough(sample, origin, step)) continue;
      this.signs[axis] = sign;
      end = yield* this.expand(axis, step, origin, sample);
      break;
    }
    // The paper shrinks the second trial. On a bound that is 0, and the axis would never move again.
    const step = end === origin ? this.options.contraction * longest : this.steps[axis];
    this.steps[axis] = Math.max(step, this.floor(axis, end.x));
    if (steepest > 0) this.gentlest = Math.min(this.gentlest, steepest);
    return end;
  }

  /** The Expansion Step. It compares with the line's origin, so it may pass a better point. */
  private *expand(axis: number, first: number, origin: Sample, accepted: Sample): Steps<Sample> {
    const sign = this.signs[axis];
    const room = this.room(axis, sign, origin.x);
    let step = first;
    while (step < room) {
      const longer = Math.min(room, this.options.expansion * step);
      const sample = yield* this.tryStep(axis, sign, longer, origin.x);
      if (!this.fallsEnough(sample, origin, longer)) break;
      step = longer;
      accepted = sample;
    }
    this.steps[axis] = step;
    return accepted;
  }

  private *tryStep(axis: number, sign: number, step: number, from: Point): Steps<Sample> {
    const { request } = this;
    request.set(from);
    request[axis] =
      step < this.room(axis, sign, from) ? from[axis] + sign * step : this.bound(axis, sign);
    const sample = yield* evaluate(request);
    this.onSample(sample);
    return sample;
  }

  private fallsEnough(sample: Sample, origin: Sample, step: number): boolean {
    const { sufficientDecrease, valueScale } = this.options;
    const unit = valueScale ?? (this.gentlest < Infinity ? this.gentlest : 0);
    const fall = origin.value - sample.value;
    return fall > 0 && fall >= sufficientDecrease * unit * step * step;
  }

  private bound(axis: number, sign: number): number {
    return (sign > 0 ? this.domain.upper : this.domain.lower)[axis];
  }

  private room(axis: number, sign: number, x: Point): number {
    return Math.abs(this.bound(axis, sign) - x[axis]);
  }

  private floor(axis: number, x: Point): number {
    const size = Math.max(Math.abs(x[axis]), ROUNDING);
    return Math.max(LEAST_SHARE * this.tolerances[axis], ROUNDING * size);
  }
}
