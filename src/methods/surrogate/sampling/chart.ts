// The local coordinates and values in which models are fitted.
import { createMatrix, type Matrix, row } from '../../../numerics/matrix.js';
import { clampToBox, maxNorm, scale } from '../../../numerics/vector.js';
import type { Domain, Frame, Point, Sample } from '../../contract.js';
import { radiusFrame } from '../../shared/frames.js';

export type Box = Pick<Domain, 'lower' | 'upper'>;

/** The default `xTolerance`, in first radii. */
export const RADIUS_TOLERANCE = 1e-8;

/** Coordinates in which the start is 0 and the first radius 1. It is `radius` in the user's units. */
export function firstRadiusFrame(domain: Domain, radius: number): Frame {
  return { origin: domain.start, unit: scale(radiusFrame(domain, radius).unit, radius) };
}

/** Coordinates in which the trust region has the centre 0 and the radius 1. */
export interface Chart {
  toLocal(x: Point, out?: Float64Array): Float64Array;
}

/** (x − centre) / radius */
export class ScaledChart implements Chart {
  /** The bounds, in these coordinates. */
  readonly box: Box;

  constructor(
    readonly centre: Point,
    readonly radius: number,
    private readonly bounds: Box,
  ) {
    this.box = { lower: this.toLocal(bounds.lower), upper: this.toLocal(bounds.upper) };
  }

  toLocal(x: Point, out: Float64Array = new Float64Array(x.length)): Float64Array {
    for (let i = 0; i < x.length; i++) out[i] = (x[i] - this.centre[i]) / this.radius;
    return out;
  }

  /** The nearest point within the bounds. One that is reached is taken exactly. */
  toPoint(local: Float64Array): Point {
    const { box, bounds, centre, radius } = this;
    const x = local.map((y, i) =>
      y <= box.lower[i] ? -Infinity : y >= box.upper[i] ? Infinity : centre[i] + radius * y,
    );
    return clampToBox(x, bounds.lower, bounds.upper, x);
  }

  /** The part of the box within `reach` of the centre, in the ∞-norm. */
  cube(reach: number = 1): Box {
    return {
      lower: this.box.lower.map((low) => Math.max(low, -reach)),
      upper: this.box.upper.map((high) => Math.min(high, reach)),
    };
  }
}

export function localPoints(chart: Chart, samples: readonly Sample[]): Matrix {
  const points = createMatrix(samples.length, samples[0].x.length);
  samples.forEach(({ x }, i) => chart.toLocal(x, row(points, i)));
  return points;
}

/** The values less the first, in a unit that makes the largest of them 1. */
export function relativeValues(values: readonly number[]): { values: Float64Array; unit: number } {
  const changes = Float64Array.from(values, (value) => value - values[0]);
  const unit = maxNorm(changes) || 1;
  return { values: changes.map((change) => change / unit), unit };
}
