// Phase 1: minimises the greatest value over a finite set of scenarios, by manifold sampling.
import { createMatrix } from '../../../numerics/matrix.js';
import { addScaled, maxNorm, norm, scale, square } from '../../../numerics/vector.js';
import type { Steps } from '../../contract.js';
import { highestPlane, solveMinimaxInBall } from '../scenarios/minimax.js';
import type { Design, ScenarioRecord } from '../scenarios/record.js';
import type { Scenario } from '../scenarios/set.js';
import { moderateUnit } from '../units.js';
import { GeneratorModels, stationarity } from './models.js';
import type { RobustOptions } from './options.js';

/** γ, η₁ and κ_mh */
const RADIUS_FACTOR = 2;
const ACCEPTABLE = 0.001;
const MAX_CURVATURE = 1000;
/** Too few scenarios may have no minimum, so a phase is limited in both its radius and its steps. */
const MAX_RADIUS = 1024;
const STEPS_PER_VARIABLE = 30;
/** Values this close, relatively, are tied. */
const TIE = 1e-12;
/** A model this near the top at a step, as a share of the predicted fall, held that step back. */
const BINDING = 1e-3;

export interface Goal {
  /** εₖ */
  readonly stationarity: number;
  /** χ is believed only in a region at most this wide. */
  readonly trustedRadius: number;
  readonly leastRadius: number;
}

export class FirstPhase {
  /** χ, in the unit of f. */
  stationarity = Infinity;
  private measuredUnit: number | undefined;
  /** The generators that held back the last step. Line 9 lets J start with them, which saves trials. */
  private binding: Scenario[] = [];

  /** `scenarios` is Uᵏ, which Phase 2 extends. */
  constructor(
    private readonly record: ScenarioRecord,
    private readonly scenarios: readonly Scenario[],
    private readonly options: RobustOptions,
    public centre: Design,
  ) {
    this.measuredUnit = options.valueScale;
  }

  get unit(): number {
    return this.measuredUnit ?? 1;
  }

  /** Ψ over Uᵏ; +Infinity if any of them failed. */
  level(design: Design): number {
    return Math.max(...this.scenarios.map((scenario) => design.valueIn(scenario)));
  }

  /** Lines 5 to 36. False if it ran out of steps before it met the goal. */
  *run(goal: Goal): Steps<boolean> {
    const steps = STEPS_PER_VARIABLE * (this.centre.x.length + 1);
    for (let t = 0, radius = 1; t < steps; t++) {
      if (radius < Math.max(goal.leastRadius, 8 * Number.EPSILON * maxNorm(this.centre.x)))
        return true;
      const length = yield* this.iterate(radius, goal);
      if (length === 'stationary') return true;
      // B may hold a step far inside the region. Widening that region only makes the models worse.
      const share = this.options.growth === 'step' ? length : Math.sign(length);
      radius = Math.min(MAX_RADIUS, radius * Math.max(RADIUS_FACTOR * share, 1 / RADIUS_FACTOR));
    }
    return false;
  }

  /** The manifold sampling loop, and the test of its step. Returns the move, in radii. */
  private *iterate(radius: number, goal: Goal): Steps<number | 'stationary'> {
    const { record, centre, options } = this;
    const level = this.level(centre);
    const models = new GeneratorModels(record, centre, radius, level);
    const generators = [...new Set([...this.activeAt(centre), ...this.binding])];
    for (;;) {
      const planes = yield* models.build(generators);
      if (!planes) return 0;
      const slopes = planes.map(({ value, gradient }) => ({
        value,
        gradient: scale(gradient, 1 / radius),
      }));
      this.measuredUnit ??= moderateUnit(norm(slopes[0].gradient));
      this.stationarity = stationarity(slopes) / this.unit;
      if (this.stationarity <= goal.stationarity)
        return radius <= goal.trustedRadius ? 'stationary' : 0;
      // χ only falls as generators join, so the test of line 25 can come before the trial.
      if (!(radius < (options.acceptability ?? Infinity) * this.stationarity)) return 0;

      const flat = createMatrix(centre.x.length, centre.x.length);
      const hessian = options.curvature ? models.fitHessian(generators, planes) : flat;
      const isModest = norm(hessian.data) <= MAX_CURVATURE * this.unit * square(radius);
      const { step, value } = solveMinimaxInBall(planes, isModest ? hessian : flat);
      if (!(value < 0)) return 0;
      const top = highestPlane(planes, step);
      this.binding = generators.filter(
        (_, j) => highestPlane([planes[j]], step) > top + BINDING * value,
      );

      const trial = record.designAt(addScaled(centre.x, radius, step));
      yield* record.cross([trial], this.scenarios);
      if (this.level(trial) === Infinity) return 0;
      const missing = this.activeAt(trial).filter((scenario) => !generators.includes(scenario));
      generators.push(...missing);
      if (missing.length > 0) continue;
      if (!((this.level(trial) - level) / value > ACCEPTABLE)) return 0;
      this.centre = trial;
      return norm(step);
    }
  }

  private activeAt(design: Design): Scenario[] {
    const level = this.level(design);
    return this.scenarios.filter((u) => design.valueIn(u) >= level - TIE * Math.abs(level));
  }
}
