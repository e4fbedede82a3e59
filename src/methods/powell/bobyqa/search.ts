// BOBYQA's main loop, from section 6 of the report, whose equations are cited.
import { BobyqaModel } from '../../../kernels/bobyqa.js';
import type { BatchSearch, Point, Problem, Sample, Steps } from '../../contract.js';
import { fromWorkingStart } from '../../shared/working-start.js';
import { Failures, valueOfStep } from '../failures.js';
import { Radii } from '../radii.js';
import { Resolution } from '../resolution.js';
import { RecentErrors } from './recent-errors.js';
import { rescue, sampleStencil } from './sampling.js';

/** The kind of work that comes next. To refine is to lower ρ, or stop. */
type Next = 'trust' | 'geometry' | 'rescue' | 'refine';

/**
 * BOBYQA from `problem.start`, in the problem's own coordinates and within its bounds. `steps` are
 * the first moves along the axes, and the trust region is a ball in those units.
 */
export function bobyqaSearch(
  problem: Problem,
  steps: Float64Array,
  points: number = 2 * problem.dimension + 1,
): BatchSearch {
  return fromWorkingStart(problem, (working) => new Bobyqa(working, steps, points).search());
}

class Bobyqa {
  private readonly model: BobyqaModel;
  private readonly radii: Radii;
  private readonly errors = new RecentErrors();
  private readonly failures = new Failures();
  private readonly counts = { originShifts: 0, rescues: 0, modelResets: 0 };
  private readonly batch: readonly [Point];
  /** The length of the step being tried, kept by rounding from passing its radius. */
  private length = 0;
  private trustSteps = 0;
  private steepInARow = 0;
  private rescuesInARow = 0;

  constructor(problem: Problem, steps: Float64Array, points: number) {
    const { start, lower, upper, dimension } = problem;
    this.model = new BobyqaModel(points, start, steps, lower, upper);
    this.radii = new Radii(new Resolution(problem, steps));
    this.batch = [new Float64Array(dimension)];
    problem.report(() => ({ details: this.counts }));
  }

  *search(): BatchSearch {
    const { model, radii } = this;
    yield* sampleStencil(model);
    for (;;) {
      const length = Math.min(model.findTrustStep(radii.delta), radii.delta);
      const isShort = !(length >= 0.5 * radii.rho);
      let next: Next = 'rescue';
      if (isShort) next = this.judgeShortStep();
      else if (this.planTrustStep(length)) next = this.judgeTrustStep((yield this.trial())[0]);

      if (next === 'geometry') {
        next = this.planGeometryStep() ? this.takeGeometryStep((yield this.trial())[0]) : 'rescue';
      }
      if (next === 'rescue') next = yield* this.recover();
      if (next === 'refine') {
        const stop = radii.refine(model.bestPoint(this.batch[0]), this.failures.blocked);
        if (stop && isShort && length > 0) yield this.trial();
        if (stop) return stop;
      }
    }
  }

  private trial(): readonly Point[] {
    this.model.trialPoint(this.batch[0]);
    return this.batch;
  }

  private planTrustStep(length: number): boolean {
    const { model, radii, failures } = this;
    this.length = failures.retreat * length;
    if (this.length < length) model.findTrustStep(this.length);
    if (model.shiftOriginIfFar(length)) this.counts.originShifts++;
    return model.planTrustStep(radii.delta);
  }

  private planGeometryStep(): boolean {
    const { model, radii, failures } = this;
    const radius = Math.max(Math.min(0.1 * model.spread, radii.delta), radii.rho);
    if (model.shiftOriginIfFar(radius)) this.counts.originShifts++;
    const isSound = model.planGeometryStep(failures.retreat * radius);
    this.length = Math.min(model.stepLength, radius);
    return isSound;
  }

  /** The work at this ρ is over if the points are close, or the model has been accurate. */
  private judgeShortStep(): Next {
    const { model, radii } = this;
    const { spread } = model;
    if (spread <= 10 * radii.rho) return 'refine';
    const error = this.errors.largestWithin(radii.rho);
    if (error < Infinity && model.isAdequate(error, radii.rho)) return 'refine';
    radii.resize(Math.min(0.1 * radii.delta, 0.5 * spread));
    return 'geometry';
  }

  private judgeTrustStep(sample: Sample): Next {
    if (this.failures.retries(sample)) return 'trust';
    const { model, radii, length } = this;
    const value = this.measure(sample);
    const { bestValue, predictedChange } = model;
    // (6.3) and (6.4)
    const ratio = predictedChange < 0 ? (value - bestValue) / predictedChange : -1;
    const half = 0.5 * radii.delta;
    if (ratio > 0.1) radii.resize(Math.max(half, ratio > 0.7 ? 2 * length : length));
    else radii.resize(Math.min(half, length));

    if (value < bestValue) model.reconsider(radii.delta);
    model.accept(value);
    this.resetIfTooSteep();

    if (ratio >= 0.1) return 'trust';
    if (model.spread > Math.max(2 * radii.delta, 10 * radii.rho)) return 'geometry';
    // (6.7)
    return ratio > 0 || Math.max(length, radii.delta) > radii.rho ? 'trust' : 'refine';
  }

  private takeGeometryStep(sample: Sample): Next {
    if (!this.failures.retries(sample)) this.model.accept(this.measure(sample));
    return 'trust';
  }

  /** The value to interpolate at the trial point. Notes how far off the model was. */
  private measure(sample: Sample): number {
    const { model } = this;
    const value = valueOfStep(sample, model);
    this.errors.add(Math.abs(value - model.bestValue - model.predictedChange), this.length);
    this.rescuesInARow = 0;
    return value;
  }

  /** (6.12), three times running. Until it has held once, only every third iteration looks. */
  private resetIfTooSteep(): void {
    if (++this.trustSteps % 3 !== 0 && this.steepInARow === 0) return;
    this.steepInARow = this.model.isTooSteep() ? this.steepInARow + 1 : 0;
    if (this.steepInARow < 3) return;
    this.model.reset();
    this.counts.modelResets++;
    this.steepInARow = 0;
  }

  /** RESCUE. If that did not help, it keeps no old point; and if nor did that, ρ is given up. */
  private *recover(): Steps<Next> {
    const { model } = this;
    const attempt = this.rescuesInARow++;
    this.counts.rescues++;
    this.errors.clear();
    yield* rescue(model, this.radii.delta, attempt === 0 ? 1 : model.count - 1);
    return attempt < 2 ? 'trust' : 'refine';
  }
}
