// The problem in units of σ, and Gaussian draws in it.
import { clampToBox, maxNorm, norm, subtract } from '../../../numerics/vector.js';
import type { Box } from '../../../validation/box.js';
import { checkSpread, invalidOption } from '../../../validation/values.js';
import type { Point, Problem, Request } from '../../contract.js';
import { stepFrame } from '../../shared/step-frame.js';
import type { GaussianSmoothingOptions } from './options.js';

/** A point, and the mean of the Gaussian that it came from. */
export interface Draw {
  readonly mean: Point;
  readonly point: Point;
}

/** The paper's σ is a tenth of its least first radius. */
const STEP_IN_WIDTHS = 10;

/** σ on each axis. On a log scale, the user's figure holds at the start. */
export function widthsOf(problem: Problem, { smoothing }: GaussianSmoothingOptions): Float64Array {
  if (smoothing === undefined)
    return stepFrame(problem, 1).unit.map((step) => step / STEP_IN_WIDTHS);
  const { user, start } = problem;
  const origin = user.toPoint(start);
  const given = checkSpread('methodOptions.smoothing', smoothing, { above: 0 }, user.dimension);
  const widths = subtract(
    user.fromPoint(origin.map((value, i) => value + given[i])),
    user.fromPoint(origin),
  );
  if (widths.every((width) => width > 0 && width < Infinity)) return widths;
  throw invalidOption(
    'methodOptions.smoothing is lost to rounding beside the start. Give a larger one.',
  );
}

/** Its points are offsets from the start, in units of σ. */
export class Sampler implements Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly origin: Point;
  readonly firstRadius: number;
  /** The user's tightest `xTolerance`. */
  readonly tolerance: number | undefined;
  private readonly widths: Float64Array;

  constructor(
    private readonly problem: Problem,
    options: GaussianSmoothingOptions,
  ) {
    const { start, lower, upper, initialStep, xTolerance } = problem;
    this.widths = widthsOf(problem, options);
    const inWidths = (lengths: Float64Array): Float64Array =>
      lengths.map((length, i) => length / this.widths[i]);
    this.lower = inWidths(subtract(lower, start));
    this.upper = inWidths(subtract(upper, start));
    this.origin = new Float64Array(start.length);
    this.tolerance = xTolerance && Math.min(...inWidths(xTolerance));
    const radius = initialStep
      ? maxNorm(inWidths(initialStep))
      : Math.max(STEP_IN_WIDTHS, maxNorm(inWidths(start)));
    this.firstRadius = Math.min(
      radius,
      norm(subtract(this.upper, this.lower)) / 2,
      options.maxRadius,
    );
  }

  /** One draw about the start, and one about a first radius each way along each axis. */
  firstDraws(): Draw[] {
    const { origin, firstRadius } = this;
    const ends = [...origin.keys()].flatMap((axis) =>
      [firstRadius, -firstRadius].map((step) =>
        this.inBox(origin.map((_, i) => (i === axis ? step : 0))),
      ),
    );
    return [origin, ...ends].map((mean) => this.draw(mean));
  }

  draw(mean: Point): Draw {
    return { mean, point: mean.map((value) => value + this.problem.random.normal()) };
  }

  /** The engine evaluates the nearest point of the box, so it is f of that point that is smoothed. */
  request(point: Point): Request {
    return { x: this.toProblem(point), fresh: true };
  }

  inBox(point: Point): Point {
    return clampToBox(point, this.lower, this.upper);
  }

  toProblem(point: Point): Point {
    const { start, lower, upper } = this.problem;
    return point.map((value, i) =>
      value <= this.lower[i]
        ? lower[i]
        : value >= this.upper[i]
          ? upper[i]
          : start[i] + value * this.widths[i],
    );
  }
}
