// Gross and Parks, "Optimization by moving ridge functions: derivative-free optimization for
// computationally intensive functions", 2022. The loop is their Algorithms 1 and 2.
import { clamp, maxDistance, maxNorm } from '../../../numerics/vector.js';
import { invalidOption } from '../../../validation/values.js';
import type { BatchSearch, Domain, Frame, Method, Problem } from '../../contract.js';
import { tightestTolerance } from '../../shared/frames.js';
import { fromWorkingStart } from '../../shared/working-start.js';
import { Bank } from '../sampling/bank.js';
import { firstRadiusFrame, RADIUS_TOLERANCE } from '../sampling/chart.js';
import { Modeller } from './modeller.js';

export interface MovingRidgeOptions {
  /** d: how many directions the model is curved in. Default 1. */
  readonly directions: number;
  /** Two rules of ours that keep the resolution from collapsing short of a minimum. Default true. */
  readonly safeguards: boolean;
}

/** η1 and η2 */
const [FAIR_RATIO, GOOD_RATIO] = [0.1, 0.7];
/** γ1 (which is also ωs and α2), γ2 and γ3 */
const [SHRINK, GROW, GROW_WITH_STEP] = [0.5, 2, 2.5];
/** γs: a step up to this share of the resolution ρ is not worth evaluating. */
const SHORT_STEP = 0.5;
/** α1 */
const REFINE = 0.1;
/** A sample is far beyond both these multiples: of the radius, and of the resolution. */
const [FAR_RADII, FAR_RESOLUTIONS] = [2, 10];
/** The paper has no limit. This one keeps lengths finite on a function with no minimum. */
const MAX_RADIUS = 1e12;

export const movingRidge: Method<'moving-ridge', MovingRidgeOptions> = {
  name: 'moving-ridge',
  summary: 'Quadratic models along one or a few moving directions; for many variables, few trials.',
  supports: ['bounds', 'local'],
  maxDimension: 300,
  readOptions: (read) => ({
    directions: read.integer('directions', { min: 1, max: 10 }) ?? 1,
    safeguards: read.flag('safeguards') ?? true,
  }),
  frame,
  check({ dimension }, { directions }) {
    if (directions <= dimension) return;
    throw invalidOption(
      `methodOptions.directions is ${directions}, but can be at most the number of free variables, ${dimension}.`,
    );
  },
  search: (problem, options) => fromWorkingStart(problem, (working) => search(working, options)),
};

function frame(domain: Domain): Frame {
  const { start, lower, upper } = domain;
  const size = Math.min(Math.max(1, maxNorm(start)), maxDistance(lower, upper));
  return firstRadiusFrame(domain, 0.1 * size);
}

function* search(problem: Problem, { directions, safeguards }: MovingRidgeOptions): BatchSearch {
  const bank = new Bank(problem);
  const modeller = new Modeller(problem, directions, bank);
  const tolerance = tightestTolerance(problem, RADIUS_TOLERANCE);
  const region = { centre: yield* modeller.open(), radius: 1 };
  let resolution = 1;

  for (let isPoised = false; ;) {
    const stop = bank.stopAt(region.centre.x, resolution, tolerance);
    if (stop) return stop;
    if (!isPoised) {
      isPoised = yield* modeller.rebuild(region);
      if (!isPoised) region.radius = resolution *= REFINE;
      continue;
    }

    const { centre, radius } = region;
    const { x, decrease } = modeller.step(region);
    const length = Math.min(maxDistance(x, centre.x), radius);
    if (length > SHORT_STEP * resolution && decrease > 0) {
      const [trial] = yield* bank.evaluate([x]);
      const ratio = (centre.value - trial.value) / decrease;
      region.radius = Math.max(nextRadius(radius, length, ratio), resolution);
      if (ratio >= FAIR_RATIO) region.centre = trial;
      // A long step that succeeds shows that the resolution was refined too soon.
      if (ratio >= FAIR_RATIO && safeguards) resolution = clamp(REFINE * length, resolution, 1);
      if (!trial.failed) isPoised = yield* modeller.offer(trial, region);
      if (ratio >= FAIR_RATIO || !isPoised) continue;
    } else {
      region.radius = Math.max(SHRINK * radius, resolution);
    }

    const far = Math.max(FAR_RADII * region.radius, FAR_RESOLUTIONS * resolution);
    if (modeller.hasFarPoint(region, far)) {
      isPoised = yield* modeller.improve(region, far);
    } else if (region.radius > resolution) {
      continue;
    } else if (safeguards && modeller.isSubspaceStale(region, far)) {
      isPoised = yield* modeller.rebuild(region);
    } else {
      resolution *= REFINE;
      region.radius *= SHRINK;
    }
  }
}

/** Line 15, before the resolution bounds it below. */
function nextRadius(radius: number, length: number, ratio: number): number {
  if (ratio >= GOOD_RATIO)
    return Math.min(Math.max(GROW * radius, GROW_WITH_STEP * length), MAX_RADIUS);
  return (ratio >= FAIR_RATIO ? Math.max : Math.min)(SHRINK * radius, length);
}
