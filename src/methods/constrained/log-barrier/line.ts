// The search along one ray: Step 1.2 and the Expansion Step.
import { addScaled, clampToBox, equal, square } from '../../../numerics/vector.js';
import type { Point, Problem, Sample, Steps } from '../../contract.js';
import { evaluate } from '../../shared/samples.js';
import type { BarrierMerit } from './merit.js';
import type { LogBarrierOptions } from './options.js';

/** A point inside the barrier, `step` along the ray. */
export interface Stride {
  readonly step: number;
  readonly sample: Sample;
}

const MAX_HALVINGS = 60;
const MAX_EXPANSIONS = 200;
/** With `keepClear`, bisection stops this near the boundary, as a share of the step. */
const LEAST_BRACKET = 0.05;

export class LineSearch {
  /** g_min: the least clearance at the ends of the searches since it was last set. */
  clearance = Infinity;

  constructor(
    private readonly problem: Problem,
    private readonly merit: BarrierMerit,
    private readonly options: LogBarrierOptions,
  ) {}

  /** A stride along a unit direction that lowers the merit enough, if the first trial does. */
  *search(from: Sample, direction: Point, step: number): Steps<Stride | undefined> {
    const first = yield* this.firstTrial(from, direction, step);
    if (!first) return undefined;
    const level = this.merit.of(from);
    if (this.isEnough(first, level)) return yield* this.expand(from, direction, first, level);
    this.note(first);
    return undefined;
  }

  /** For Step 3: the lowest of x + move, x + 2·move, x + 4·move, …, if any is below x. */
  *extrapolate(from: Sample, move: Point): Steps<Sample> {
    let best = from;
    for (let trials = 0, step = 1; trials < MAX_EXPANSIONS; trials++, step *= 2) {
      const sample = yield* this.sampleInside(this.along(from.x, move, step));
      if (!sample || !(this.merit.of(sample) < this.merit.of(best))) break;
      best = sample;
    }
    return best;
  }

  /** Shortens the step until it is in the box and strictly inside the barrier. */
  *firstTrial(from: Sample, direction: Point, wanted: number): Steps<Stride | undefined> {
    let step = Math.min(wanted, this.reach(from.x, direction));
    for (let halvings = 0; halvings <= MAX_HALVINGS; halvings++, step /= 2) {
      const x = this.along(from.x, direction, step);
      if (equal(x, from.x)) break;
      const sample = yield* this.sampleInside(x);
      if (sample) return { step, sample };
    }
    return undefined;
  }

  /** Grows the step, and bisects once a trial has fallen outside the barrier. */
  private *expand(from: Sample, direction: Point, first: Stride, level: number): Steps<Stride> {
    const { merit, options } = this;
    const reach = this.reach(from.x, direction);
    let accepted = first;
    let outside = Infinity;
    for (let trials = 0; trials < MAX_EXPANSIONS; trials++) {
      const step =
        outside === Infinity
          ? Math.min(reach, options.expansion * accepted.step)
          : (accepted.step + outside) / 2;
      if (step === accepted.step || step === outside) break;
      if (options.keepClear && outside < (1 + LEAST_BRACKET) * accepted.step) break;
      const sample = yield* this.sampleInside(this.along(from.x, direction, step));
      if (!sample) {
        outside = step;
        continue;
      }
      const hasRisen = options.keepClear && merit.of(sample) > merit.of(accepted.sample);
      if (hasRisen || !this.isEnough({ step, sample }, level)) {
        this.note({ step, sample });
        break;
      }
      accepted = { step, sample };
    }
    this.note(accepted);
    return accepted;
  }

  /** For tiny steps γa² vanishes beside the merit, so the fall must also be strict. */
  private isEnough({ step, sample }: Stride, level: number): boolean {
    const merit = this.merit.of(sample);
    return merit < level && merit <= level - this.options.sufficientDecrease * square(step);
  }

  private note({ sample }: Stride): void {
    this.clearance = Math.min(this.clearance, this.merit.clearance(sample));
  }

  private *sampleInside(x: Point): Steps<Sample | undefined> {
    const { isInside } = this.options;
    if (isInside && !isInside(this.problem.user.toPoint(x))) return undefined;
    const sample = yield* evaluate(x);
    return this.merit.isInside(sample) ? sample : undefined;
  }

  /** ᾱ, the distance to the box along the ray. */
  private reach(x: Point, direction: Point): number {
    let reach = Infinity;
    for (let i = 0; i < x.length; i++) reach = Math.min(reach, this.room(x, direction, i));
    return reach;
  }

  private room(x: Point, direction: Point, i: number): number {
    const { lower, upper } = this.problem;
    if (direction[i] === 0) return Infinity;
    return ((direction[i] > 0 ? upper[i] : lower[i]) - x[i]) / direction[i];
  }

  /** A step of the whole reach lands exactly on its bound. */
  private along(x: Point, direction: Point, step: number): Point {
    const point = addScaled(x, step, direction);
    for (let i = 0; i < x.length; i++) {
      if (step >= this.room(x, direction, i)) point[i] = direction[i] * Infinity;
    }
    return clampToBox(point, this.problem.lower, this.problem.upper, point);
  }
}
