// The interpolation points and their model, which changes least in the H² norm at each exchange.
import { enclosingBall } from '../../../models/quadratic/basis.js';
import { changeAlong, type Quadratic, recenter } from '../../../models/quadratic/quadratic.js';
import { createMatrix } from '../../../numerics/matrix.js';
import { add, distance, indexOfMinimum, subtract } from '../../../numerics/vector.js';
import type { Point, Sample } from '../../contract.js';
import { fillFailures } from '../failures.js';
import type { LeastH2Options } from './options.js';
import { denominator, LeastNormSystem } from './system.js';

/** Beyond this many times Δ from the best point, the base moves to it. */
const BASE_REACH = 10;
/** A point stays if its σ is below this share of the greatest. */
const NEGLIGIBLE = 1e-4;

export class SampleSet {
  readonly points: Point[];
  readonly system: LeastNormSystem;
  /** Kept apart from the points, since a set of one must be able to drop it. */
  best: { readonly x: Point; readonly value: number };
  /** Expanded about the best point, and less the value there. */
  model: Quadratic;
  private readonly heights: Float64Array;
  private base: Point;
  /** The r for which the system was last factored. */
  private normRadius = NaN;

  /** The first sample is the base. The model is 0 until `refit`. */
  constructor(
    samples: readonly Sample[],
    private readonly options: Pick<LeastH2Options, 'weights' | 'normRadius' | 'holdRadius'>,
  ) {
    const n = samples[0].x.length;
    this.points = samples.map(({ x }) => x);
    this.heights = fillFailures(Float64Array.from(samples, ({ value }) => value));
    const lowest = indexOfMinimum(samples.map(({ value }) => value));
    this.best = samples[lowest];
    this.base = this.points[0];
    this.system = new LeastNormSystem(samples.length, n, options.weights);
    const [gradient, hessian] = [new Float64Array(n), createMatrix(n, n)];
    this.model = { center: this.best.x, constant: -this.best.value, gradient, hessian };
  }

  values(): Float64Array {
    return this.heights;
  }

  distances(from: Point = this.best.x): number[] {
    return this.points.map((point) => distance(point, from));
  }

  /** Makes the model interpolate, under the norm for this Δ. False if the points are degenerate. */
  refit(delta: number): boolean {
    if (!this.prepareSystem(delta)) return false;
    const { model, best } = this;
    const errors = this.heights.map(
      (value, j) =>
        value - best.value - model.constant - changeAlong(model, subtract(this.points[j], best.x)),
    );
    const change = recenter(this.system.interpolate(errors), best.x);
    add(model.gradient, change.gradient, model.gradient);
    add(model.hessian.data, change.hessian.data, model.hessian.data);
    this.model = { ...model, constant: model.constant + change.constant };
    return true;
  }

  /** Takes in x, in place of point `leaving`, or else of the farthest that can safely go. */
  absorb(x: Point, value: number, leaving?: number): void {
    if (value < this.best.value) {
      const moved = recenter(this.model, x);
      this.model = { ...moved, constant: moved.constant + (this.best.value - value) };
      this.best = { x, value };
    }
    const candidate = this.system.weigh(x);
    const sizes = this.points.map((_, t) =>
      Math.abs(denominator(candidate, t, this.system.column(t)[t])),
    );
    const t = leaving ?? this.farthestSafe(sizes);
    this.points[t] = x;
    this.heights[t] = value;
    if (sizes[t] > 0) this.system.replace(t, candidate);
    else this.normRadius = NaN;
  }

  private farthestSafe(sizes: readonly number[]): number {
    const distances = this.distances();
    const others = sizes.map((size, t) => (distances[t] > 0 ? size : 0));
    const least = NEGLIGIBLE * Math.max(...others);
    return indexOfMinimum(distances.map((length, t) => (others[t] >= least ? -length : 0)));
  }

  /** The system depends on r and on the base, so the update (4.16) holds only while both stay. */
  private prepareSystem(delta: number): boolean {
    const { best, options } = this;
    const radius = options.normRadius ?? Math.max(10 * delta, ...this.distances());
    const slack = options.holdRadius ? 4 : 1;
    const isBaseFar = distance(best.x, this.base) > BASE_REACH * delta;
    if (!isBaseFar && radius <= slack * this.normRadius && this.normRadius <= slack * radius)
      return true;
    if (isBaseFar) this.base = best.x;
    this.normRadius = radius;
    const reach = this.points.length > 1 ? enclosingBall(this.points, this.base).radius : delta;
    return this.system.factor(this.points, { center: this.base, radius: reach }, radius);
  }
}
