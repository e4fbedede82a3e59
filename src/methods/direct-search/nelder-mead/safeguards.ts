// Algorithm 2: fortified descent, and a floor under von(S) = volume / diameterⁿ.
import { log } from '../../../kernels/elementary.js';
import type { Steps } from '../../contract.js';
import {
  advance,
  falls,
  type NelderMeadCoefficients,
  type Safeguards,
  shrink,
} from '../simplex/iteration.js';
import type { Candidate, Simplex } from '../simplex/simplex.js';
import type { NelderMeadOptions } from './options.js';
import { backupWeights, THETA } from './weights.js';

/** The default floor falls by this power of itself, but only so often: Theorem 2 needs a last one. */
const LOWERING = 0.2;
const REFUSALS_PER_LOWERING = 20;
const LAST_LOWERING = 15 * REFUSALS_PER_LOWERING;

export class SafeguardedSearch implements Safeguards {
  leastFall = 0;
  leastReflectionFall = 0;
  private logFloor: number;
  private refusals = 0;
  private readonly backup: Float64Array;

  constructor(
    private readonly simplex: Simplex,
    private readonly coefficients: NelderMeadCoefficients,
    private readonly options: NelderMeadOptions,
  ) {
    const n = simplex.dimension;
    const first = simplex.logVolume - n * log(simplex.diameter);
    const wanted = options.leastVolume ? log(options.leastVolume) : defaultLogFloor(n);
    this.logFloor = Math.min(wanted, first + log(1e-3));
    this.backup = new Float64Array(n);
  }

  admits(candidate: Candidate): boolean {
    const { simplex } = this;
    const logVolume = simplex.logVolume + log(candidate.stretch);
    if (logVolume - simplex.dimension * log(simplex.diameterWith(candidate)) >= this.logFloor)
      return true;
    if (!this.options.leastVolume) this.giveWay();
    return false;
  }

  /** One iteration, with these weights if their reflection keeps the simplex in shape. */
  iterate(preferred: Float64Array | undefined): Steps<boolean> {
    const { simplex, coefficients } = this;
    let weights = preferred;
    let reflection = simplex.reflect(coefficients.reflect, weights);
    if (!this.admits(reflection)) {
      weights = backupWeights(simplex, this.backup);
      if (weights) reflection = simplex.reflect(coefficients.reflect, weights);
      if (!weights || !this.admits(reflection)) return this.reflectWholeSimplex();
    }
    this.leastFall = this.sigma();
    // (10). Beside a failed vertex its second term means nothing.
    this.leastReflectionFall = simplex.worst.sample.failed
      ? this.leastFall
      : Math.max(this.leastFall, THETA * this.worstAboveMean(weights) - this.beta());
    return advance(simplex, reflection, coefficients, this);
  }

  /** A floor that keeps refusing moves is in the way of a simplex that must be thin to fit f. */
  private giveWay(): void {
    if (++this.refusals % REFUSALS_PER_LOWERING === 0 && this.refusals <= LAST_LOWERING)
      this.logFloor += LOWERING * defaultLogFloor(this.simplex.dimension);
  }

  /** (14). As printed it accepts a rise, and the simplex can then flip back and forth for ever. */
  private *reflectWholeSimplex(): Steps<boolean> {
    const { simplex } = this;
    const { best, worst } = simplex;
    const spread = worst.sample.value - best.sample.value;
    const least = worst.sample.failed ? 0 : Math.min(this.sigma(), THETA * spread - this.beta());
    const opposite = yield* simplex.evaluate(simplex.scaled(worst.x, -1));
    if (!falls(opposite.value, best.sample.value, least))
      return yield* shrink(simplex, this.coefficients);
    yield* simplex.scaleAboutBest(-1);
    return true;
  }

  private worstAboveMean(weights: Float64Array | undefined): number {
    const { simplex } = this;
    const n = simplex.dimension;
    let gap = 0;
    for (let i = 0; i < n; i++)
      gap += (weights ? weights[i] : 1 / n) * (simplex.meritAt(n) - simplex.meritAt(i));
    return gap;
  }

  /** Its unit comes from the middle vertex, so that one wild value cannot block every move. */
  private sigma(): number {
    const { diameter, dimension } = this.simplex;
    return 1e-5 * Math.min(diameter / 2, 1) * diameter * this.unitAt((dimension + 1) >> 1);
  }

  private beta(): number {
    const { diameter, dimension } = this.simplex;
    return 1e6 * diameter * diameter * this.unitAt(dimension);
  }

  /** The unit of f: the user's, or the rise to the vertex of this rank per diameter. */
  private unitAt(rank: number): number {
    const { simplex } = this;
    const slope = (simplex.meritAt(rank) - simplex.meritAt(0)) / simplex.diameter;
    return this.options.valueScale ?? (slope < Infinity ? slope : 0);
  }
}

/**
 * The paper's 1e-5 up to its four variables. Beyond, a fixed floor would forbid the simplex any
 * shape but a regular one, so each further axis may be as thin as the first ones.
 */
function defaultLogFloor(dimension: number): number {
  return log(1e-5) * Math.max(1, (dimension - 1) / 3);
}
