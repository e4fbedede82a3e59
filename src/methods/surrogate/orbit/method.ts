// Wild and Shoemaker, "Global convergence of radial basis function trust region derivative-free
// algorithms". The loop is their Algorithm 1.
import { maxNorm } from '../../../numerics/vector.js';
import type { BatchSearch, Method, Problem, Sample, Steps } from '../../contract.js';
import { tightestTolerance } from '../../shared/frames.js';
import { fromWorkingStart } from '../../shared/working-start.js';
import { Bank, checkMaxPoints } from '../sampling/bank.js';
import { firstRadiusFrame, RADIUS_TOLERANCE } from '../sampling/chart.js';
import { trustRegionStep, valueScaleFrom } from '../step.js';
import { type LocalModel, Modeller } from './modeller.js';
import { countPoints, type OrbitOptions, readOrbitOptions } from './options.js';

/** η1, γ0 and γ1 */
const [GOOD_RATIO, SHRINK, GROW] = [0.2, 0.5, 2];
/** ε: a smaller slope sets off the criticality test. */
const CRITICAL_SLOPE = 1e-10;
/** α and μ: that test shrinks the radius by this factor, down to this many times the slope. */
const [CRITICAL_SHRINK, CRITICAL_REACH] = [0.9, 2000];
/** β: the radius grows only while it is below this many times the slope. */
const GROWTH_REACH = 1000;

export const orbit: Method<'orbit', OrbitOptions> = {
  name: 'orbit',
  summary: 'A trust region on radial basis function models that reuse earlier evaluations.',
  supports: ['bounds', 'local'],
  maxDimension: 200,
  readOptions: readOrbitOptions,
  frame: (domain) => firstRadiusFrame(domain, Math.max(1, maxNorm(domain.start))),
  check: ({ dimension }, options) => checkMaxPoints(countPoints(options, dimension), dimension + 1),
  search: (problem, options) => fromWorkingStart(problem, (working) => search(working, options)),
};

function* search(problem: Problem, options: OrbitOptions): BatchSearch {
  const bank = new Bank(problem);
  const modeller = new Modeller(problem, options, bank);
  const tolerance = tightestTolerance(problem, RADIUS_TOLERANCE);
  let centre = yield* modeller.open();
  let radius = 1;
  let { valueScale } = options;
  const slopeOf = ({ slope }: LocalModel): number => slope / (valueScale ??= valueScaleFrom(slope));

  /** Step 1.1: a small slope is trusted only from a fully linear model on a region as small. */
  function* testCriticality(): Steps<LocalModel | undefined> {
    for (
      const entry = radius;
      !bank.stopAt(centre.x, radius, tolerance);
      radius *= CRITICAL_SHRINK
    ) {
      const model = yield* modeller.build(centre, radius, true);
      if (!model || radius > CRITICAL_REACH * slopeOf(model)) continue;
      radius = Math.min(entry, Math.max(radius, GROWTH_REACH * slopeOf(model)));
      return model;
    }
    return undefined;
  }

  /** Steps 1.2 and 1.3. A step that promises nothing is not evaluated. */
  function* tryStep({ chart, value, atCentre }: LocalModel): Steps<[Sample, number]> {
    const reach = radius / chart.radius;
    const ball = { centre: new Float64Array(problem.dimension), radius: reach };
    const region = options.region === 'ball' ? { ...chart.box, ball } : chart.cube(reach);
    const { step, decrease } = trustRegionStep(value, atCentre, region);
    if (!(decrease > 0)) return [centre, 0];
    const [trial] = yield* bank.evaluate([chart.toPoint(step)]);
    return [trial, (centre.value - trial.value) / decrease];
  }

  for (;;) {
    const stop = bank.stopAt(centre.x, radius, tolerance);
    if (stop) return stop;
    let model = yield* modeller.build(centre, radius, false);
    if (model && slopeOf(model) <= CRITICAL_SLOPE) model = yield* testCriticality();
    if (!model) {
      radius *= SHRINK;
      continue;
    }

    const [trial, ratio] = yield* tryStep(model);
    if (ratio >= GOOD_RATIO) {
      centre = trial;
      if (radius < GROWTH_REACH * slopeOf(model))
        radius = Math.min(GROW * radius, options.maxRadius);
    } else if (model.isFullyLinear) {
      if (ratio > 0) centre = trial;
      radius *= SHRINK;
    } else if (trial.failed || !(yield* modeller.improve(centre, radius))) {
      radius *= SHRINK;
    }
  }
}
