// Algorithm 3.1.
import { add, norm, scale } from '../../../numerics/vector.js';
import type { BatchSearch, Problem, Report, Sample, Stop } from '../../contract.js';
import { tightestTolerance } from '../../shared/frames.js';
import { evaluate } from '../../shared/samples.js';
import { addTangent, bounding, type CompositeStep, normalStep } from './composite-step.js';
import { Criticality } from './criticality.js';
import { LocalModel } from './local-model.js';
import type { TrustFunnelOptions } from './options.js';
import { Outputs } from './outputs.js';
import { Radius } from './radius.js';
import type { SampleSet } from './sample-set.js';

/** η₁, η₂ and η₃ */
const ACCEPTABLE = 1e-4;
const VERY_GOOD = 0.9;
const WELL_INSIDE = 0.5;
/** κ_θθ: this near the funnel's limit, a normal step is always taken. */
const NEAR_LIMIT = 0.9;
/** κ_cn: the share of the normal step's gain that the whole step must keep. */
const KEPT_FEASIBILITY = 0.1;
/** κ_tx1 and κ_tx2, of (3.38) */
const NARROWING = 0.9;
const MIDWAY = 0.5;

export class Funnel {
  private readonly outputs: Outputs;
  private readonly criticality: Criticality;
  private readonly objectiveRadius = new Radius();
  private readonly constraintRadius = new Radius();
  private readonly iterations = { objective: 0, constraint: 0, multiplier: 0 };
  /** θ_max */
  private limit: number;
  private multipliers: Float64Array;
  /** π of the previous iteration. At 0, it calls for a normal step. */
  private slope = 0;

  constructor(
    private readonly problem: Problem,
    private readonly options: TrustFunnelOptions,
    private readonly set: SampleSet,
  ) {
    this.outputs = new Outputs(set.iterate);
    if (options.scaling) this.outputs.calibrate(set.members);
    this.criticality = new Criticality(problem, options, set, () => this.fit());
    this.multipliers = scale(this.outputs.units.subarray(1), 0);
    this.limit = Math.max(1, 2 * this.infeasibilityAt(set.iterate));
    problem.report(() => this.describe());
  }

  *run(): BatchSearch {
    const { criticality, set } = this;
    const tolerance = tightestTolerance(this.problem, 1e-7);
    for (;;) {
      const { model, radius, stop } = yield* criticality.examine();
      if (stop) return this.finish(model, stop);
      if (radius) this.objectiveRadius.size = this.constraintRadius.size = radius;

      let step = this.computeStep(model);
      if (norm(step.whole) === 0) {
        this.iterations.multiplier++;
        this.slope = 0; // So that μ-iterations cannot follow one another.
        step = this.computeStep(model);
      }
      const length = norm(step.whole);
      if (!(length > Math.max(tolerance, criticality.resolution))) {
        const ending = yield* criticality.confirmShortStep(length, tolerance);
        if (ending) return this.finish(model, ending);
        if (criticality.hasJustRepaired) continue;
      }

      const trial = yield* evaluate(add(set.iterate.x, step.whole));
      const gain = step.objectiveGain;
      if (gain !== undefined && (trial.failed || this.infeasibilityAt(trial) <= this.limit))
        this.concludeObjectiveIteration(model, step, gain, trial);
      else this.concludeConstraintIteration(model, step, trial);
    }
  }

  private get radius(): number {
    return Math.min(this.objectiveRadius.size, this.constraintRadius.size);
  }

  private fit(): LocalModel {
    const { outputs } = this;
    const models = this.set.fit((sample) => outputs.of(sample));
    return new LocalModel(models, outputs, this.problem);
  }

  /** Steps 2 and 3 */
  private computeStep(model: LocalModel): CompositeStep {
    const isSignificant =
      model.breach > bounding(this.slope) || model.infeasibility > NEAR_LIMIT * this.limit;
    const normal = isSignificant ? normalStep(model, this.constraintRadius.size) : model.origin;
    const step = addTangent(model, normal, this.radius, this.multipliers);
    this.slope = step.slope;
    this.multipliers = step.multipliers;
    return step;
  }

  /** Step 5 */
  private concludeObjectiveIteration(
    model: LocalModel,
    { whole, normal }: CompositeStep,
    gain: number,
    trial: Sample,
  ): void {
    const { objectiveRadius, set, outputs } = this;
    this.iterations.objective++;
    const ratio = (model.objective.constant - trial.value / outputs.units[0]) / gain;
    if (!(ratio >= ACCEPTABLE)) {
      const isGrowing = !set.isFull && !trial.failed && !set.has(trial);
      const length = isGrowing ? objectiveRadius.size : norm(whole);
      return objectiveRadius.fail(length, this.learnFrom(trial));
    }
    set.accept(trial);
    objectiveRadius.succeed();
    if (ratio >= VERY_GOOD) objectiveRadius.growPast(norm(whole));
    // Near feasibility n is tiny, so by the printed rule a small Δᶜ holds back every later step.
    const widens = this.options.widening && ratio >= VERY_GOOD;
    if (this.infeasibilityAt(trial) < WELL_INSIDE * this.limit)
      this.constraintRadius.growPast(norm(widens ? whole : normal));
  }

  /** Step 6 */
  private concludeConstraintIteration(model: LocalModel, step: CompositeStep, trial: Sample): void {
    const { constraintRadius } = this;
    this.iterations.constraint++;
    const [before, after] = [model.infeasibility, this.infeasibilityAt(trial)];
    const gain = model.feasibilityGain(step.whole);
    const isSound = gain > 0 && gain >= KEPT_FEASIBILITY * model.feasibilityGain(step.normal);
    const length = norm(step.normal);
    const ratio = length > 0 && isSound ? (before - after) / gain : 0;
    if (!(ratio >= ACCEPTABLE)) return constraintRadius.fail(length, this.learnFrom(trial));
    this.set.accept(trial);
    constraintRadius.succeed();
    if (ratio >= VERY_GOOD) constraintRadius.growPast(length);
    this.limit = Math.max(NARROWING * this.limit, after + MIDWAY * (before - after));
  }

  /** Puts a rejected trial to use in the set, if it can be. */
  private learnFrom(trial: Sample): boolean {
    const { set } = this;
    if (trial.failed || set.has(trial)) return false;
    if (set.isFull)
      return this.criticality.mayCorrect(this.radius) && set.correct(trial, this.radius);
    set.append(trial);
    return true;
  }

  private infeasibilityAt(sample: Sample): number {
    const { outputs } = this;
    return sample.failed ? Infinity : outputs.infeasibility(outputs.of(sample).subarray(1));
  }

  private finish(model: LocalModel, stop: Stop): Stop {
    this.multipliers = model.project(model.objective.gradient, model.origin).multipliers;
    return stop;
  }

  private describe(): Report {
    const { units, equalities } = this.outputs;
    const multipliers = Array.from(this.multipliers, (mu, i) => (mu * units[0]) / units[1 + i]);
    return {
      details: {
        iterate: this.problem.user.toPoint(this.set.iterate.x),
        infeasibility: this.infeasibilityAt(this.set.iterate),
        funnel: this.limit,
        iterations: this.iterations,
        equalityMultipliers: multipliers.slice(0, equalities),
        inequalityMultipliers: multipliers.slice(equalities),
      },
    };
  }
}
