// UOBYQA's main loop, from sections 3.5 to 3.8 of the thesis, whose equations are cited.
import { symmetricEigenvalues } from '../../../kernels/eigen.js';
import { approximateBallProblem } from '../../../kernels/trust-region.js';
import { changeAlong, type Quadratic } from '../../../models/quadratic/quadratic.js';
import { distance, norm, square, squaredDistance } from '../../../numerics/vector.js';
import type { BatchSearch, Point, Problem, Sample, Steps } from '../../contract.js';
import { descendInBox, pointAfter, staysInBox } from '../box-steps.js';
import { Failures, valueOfStep } from '../failures.js';
import { Radii } from '../radii.js';
import { Resolution } from '../resolution.js';
import { findGeometryStep } from './geometry-step.js';
import type { LagrangeSet } from './lagrange.js';

export interface UobyqaOptions {
  /** M/6, which bounds the model's error: the most seen so far, or the thesis's |F(xₖ)| / 2. */
  readonly errorEstimate: 'running' | 'value';
}

const STEP_TOLERANCE = 0.01;
/** A point is far beyond this many times ρ. */
const FAR = 2;
/** The estimate of M is not trusted until it rests on this many steps. */
const LEAST_EVIDENCE = 20;

const cube = (value: number): number => value * value * value;

export class Uobyqa {
  private readonly radii: Radii;
  private readonly failures = new Failures();
  /** M/6, and the number of steps that it has seen. */
  private thirdDerivative = 0;
  private evidence = 0;

  constructor(
    private readonly problem: Problem,
    private readonly set: LagrangeSet,
    private readonly options: UobyqaOptions,
  ) {
    this.radii = new Radii(new Resolution(problem));
  }

  *search(): BatchSearch {
    const { set, radii } = this;
    for (;;) {
      const model = set.model();
      const step = this.findTrustStep(model, radii.delta);
      const length = Math.min(norm(step), radii.delta);
      // (3.46)
      const isShort = !(length >= 0.5 * radii.rho && changeAlong(model, step) < 0);
      if (isShort) radii.resize(0.1 * radii.delta);
      else if (yield* this.takeTrustStep(model, step, length)) continue;

      if (yield* this.improveGeometry(isShort ? this.allowedError(model) : 0)) continue;
      if (!isShort && length > radii.rho) continue;
      const stop = radii.refine(set.centre, this.failures.blocked);
      if (stop && isShort) yield [this.pointAfter(step)];
      if (stop) return stop;
    }
  }

  private findTrustStep(model: Quadratic, radius: number): Float64Array {
    const step = approximateBallProblem(model.gradient, model.hessian, radius, STEP_TOLERANCE);
    const { problem } = this;
    return staysInBox(problem, model.center, step) ? step : descendInBox(problem, model, radius);
  }

  private pointAfter(step: Float64Array): Point {
    return pointAfter(this.problem, this.set.centre, step);
  }

  /** Returns whether it changed enough for another trust-region step to follow at once. */
  private *takeTrustStep(model: Quadratic, step: Float64Array, length: number): Steps<boolean> {
    const { set, radii, failures } = this;
    const sample = yield* failures.persist((share) =>
      this.pointAfter(share < 1 ? this.findTrustStep(model, share * length) : step),
    );
    const { bestValue, centre } = set;
    const { value, atX, predictedChange } = this.measure(sample);
    // (3.43)
    const ratio = predictedChange < 0 ? (value - bestValue) / predictedChange : -1;
    if (ratio >= 0.7) radii.resize(Math.max(radii.delta, 1.25 * length, radii.rho + length));
    else radii.resize(ratio > 0.1 ? Math.max(0.5 * radii.delta, length) : 0.5 * length);

    const hasFallen = value < bestValue;
    const leaving = this.chooseLeaving(atX, hasFallen ? sample.x : centre, hasFallen);
    if (leaving === undefined) return false;
    const reach = Math.max(length, distance(set.points[leaving], centre));
    set.replace(leaving, sample.x, value, atX);
    return hasFallen || reach > FAR * radii.rho;
  }

  /**
   * (3.49), with the eighth power of distance for its cube. After a rise, the set stays as it is
   * unless the exchange would improve it.
   */
  private chooseLeaving(atX: Float64Array, centre: Point, hasFallen: boolean): number | undefined {
    const { points, best } = this.set;
    const nearby = square(Math.max(this.radii.rho, 0.1 * this.radii.delta));
    let leaving: number | undefined;
    let greatest = hasFallen ? 0 : 1;
    points.forEach((point, j) => {
      const score =
        Math.abs(atX[j]) * square(square(Math.max(1, squaredDistance(point, centre) / nearby)));
      if (score > greatest && (hasFallen || j !== best)) [leaving, greatest] = [j, score];
    });
    return leaving;
  }

  /** Moves the farthest point that fails (3.28). Returns whether there was one. */
  private *improveGeometry(allowedError: number): Steps<boolean> {
    const { set, problem, failures } = this;
    const { rho } = this.radii;
    const distances = set.points.map((point) => distance(point, set.centre));
    const far = [...distances.keys()].filter((j) => distances[j] > FAR * rho);
    for (const j of far.sort((a, b) => distances[b] - distances[a])) {
      const lagrange = set.polynomial(j);
      const stepWithin = (radius: number): Float64Array =>
        findGeometryStep(problem, lagrange, set.points[j], radius);
      const step = stepWithin(rho);
      const bound = this.errorFactor * Math.abs(changeAlong(lagrange, step)) * cube(distances[j]);
      if (allowedError > 0 && bound <= allowedError) continue;

      const sample = yield* failures.persist((share) =>
        this.pointAfter(share < 1 ? stepWithin(share * rho) : step),
      );
      const { value, atX } = this.measure(sample);
      // Rounding can leave the new point where the function vanishes.
      if (!(Math.abs(atX[j]) > 0 && distance(sample.x, set.centre) <= FAR * rho)) return false;
      set.replace(j, sample.x, value, atX);
      return true;
    }
    return false;
  }

  /** The value to interpolate, and every function at the sample. Raises M to fit (3.23). */
  private measure(sample: Sample): { value: number; atX: Float64Array; predictedChange: number } {
    const { set } = this;
    const { bestValue, points } = set;
    const atX = set.evaluate(sample.x);
    const predictedChange = atX[points.length];
    const value = valueOfStep(sample, { bestValue, predictedChange, values: () => set.values() });
    const spread = points.reduce(
      (sum, point, j) => sum + Math.abs(atX[j]) * cube(distance(point, sample.x)),
      0,
    );
    if (value === sample.value && spread > 0) {
      const error = Math.abs(value - bestValue - predictedChange);
      this.thirdDerivative = Math.max(this.thirdDerivative, error / spread);
      this.evidence++;
    }
    return { value, atX, predictedChange };
  }

  private get errorFactor(): number {
    const isRunning = this.options.errorEstimate === 'running';
    return isRunning ? this.thirdDerivative : Math.abs(this.set.bestValue) / 2;
  }

  /** (3.25) */
  private allowedError({ hessian }: Quadratic): number {
    if (this.evidence <= LEAST_EVIDENCE) return 0;
    const { rho } = this.radii;
    return 0.5 * rho * rho * Math.max(0, Math.min(...symmetricEigenvalues(hessian)));
  }
}
