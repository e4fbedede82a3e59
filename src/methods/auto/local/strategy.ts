// What to do each time a descent comes to rest, and when to stop.
import type { Stop } from '../../contract.js';
import { Descent } from './descent.js';
import { descendKinks } from './kink-descent.js';
import { Noise } from './noise.js';
import { NoisyDescent } from './noisy-descent.js';
import { crossPlateau } from './plateau.js';
import type { Progress } from './progress.js';
import { Resolution } from './resolution.js';
import type { Diagnosis } from './roughness.js';
import { BatchStage, type Stage } from './stage.js';
import { T } from './tuning.js';

/** Yields each stage, and is resumed when it has finished. */
export type Stages<Result> = Generator<Stage, Result, void>;

const converged = (message: string): Stop => ({ status: 'converged', message });
const stalled = (message: string): Stop => ({ status: 'stalled', message });

const ONE_POINT = converged('The linear equalities leave only one point.');
const SHORT_STEPS = converged('The steps fell below xTolerance.');
const LOST_IN_NOISE = 'No further gain shows through the noise.';
const STALLS = {
  kinked: stalled(
    'The function has a kink at the best point. No way down was found, so it may well be a minimum.',
  ),
  edge: stalled(
    'The best point is at the edge of a region where evaluations fail, and no way along it was found. State that limit as a constraint if you can.',
  ),
  flat: stalled(
    'The function is flat around the best point, and no wider probe did better. A larger initialStep may help.',
  ),
};
const CONTRADICTION: Stop = {
  status: 'infeasible',
  message: 'The constraints seem to contradict each other.',
};

/** As shares of a first step's effect: a gain worth another attempt, and noise too faint to fight. */
const WORTHWHILE_GAIN = 1e-6;
const FAINT_NOISE = 1e-6;
/** Evaluations without a clear gain that end a noisy descent, in units of n + 1. */
const PATIENCE = { declared: 60, undeclared: 15 };
/** Sizes of the regions for fresh attempts, in units of the first. */
const RESTORATION_SIZES = [1, 5];
const EDGE_SIZES = [0.3, 3, 10];

export function* descendExactly(progress: Progress): Stages<Stop> {
  if (progress.region.dimension === 0) return ONE_POINT;
  let [restorations, edgeAttempts] = [0, 0];
  for (;;) {
    const before = progress.best;
    const { texture, error } = yield* descend(progress);
    const hasGainedOn = ({ value }: { value: number }): boolean =>
      value - progress.best.value > (T.fruit ?? WORTHWHILE_GAIN) * progress.variation;
    if (texture === 'noisy') progress.suspectedNoise = error;

    if (!progress.isFeasible) {
      if (restorations === RESTORATION_SIZES.length) return CONTRADICTION;
      progress.merit.useRawScales();
      progress.restart(RESTORATION_SIZES[restorations++]);
    } else if (texture === 'smooth') return SHORT_STEPS;
    else if (texture === 'noisy') {
      if (error < FAINT_NOISE * progress.variation) return converged(LOST_IN_NOISE);
      yield smoothOver(progress, error);
      return stalled(LOST_IN_NOISE);
    } else if (texture === 'edge') {
      edgeAttempts = hasGainedOn(before) ? 0 : edgeAttempts + 1;
      if (edgeAttempts === EDGE_SIZES.length) return STALLS.edge;
      progress.restart(EDGE_SIZES[edgeAttempts]);
    } else {
      const atRest = progress.best;
      yield* (texture === 'flat' ? leavePlateau : followKinks)(progress);
      if (!hasGainedOn(atRest)) return STALLS[texture];
      progress.restart(texture === 'flat' ? 1 : 0.1);
    }
  }
}

export function* descendUnderNoise(progress: Progress): Stages<Stop> {
  const { problem, outputs, steps, region } = progress;
  if (region.dimension === 0) return ONE_POINT;
  const noise = new Noise(outputs);
  noise.noteBound(progress.best);
  const resolution = new Resolution(steps, problem.xTolerance);
  const isEndless = problem.xTolerance?.every((tolerance) => tolerance === 0);
  const patience = isEndless
    ? Infinity
    : (T.patience ?? PATIENCE.declared) * (region.dimension + 1);
  const descent = new NoisyDescent(
    progress,
    region,
    progress.best,
    noise,
    (idle) => idle > patience || resolution.covers(region) || noise.isAbsent,
  );
  progress.recommend = (): typeof descent.recommendation => descent.recommendation;
  yield descent;
  if (!noise.isAbsent) return resolution.covers(region) ? SHORT_STEPS : converged(LOST_IN_NOISE);
  progress.recommend = undefined;
  progress.restart(1);
  return yield* descendExactly(progress);
}

/** Runs to the default tolerance and, if all is smooth there, on to the user's. */
function* descend(progress: Progress): Stages<Diagnosis> {
  const { problem, region, steps } = progress;
  const [usual, wanted] = [new Resolution(steps), new Resolution(steps, problem.xTolerance)];
  const descent = new Descent(progress, region, progress.best);
  // A breach is worth shorter steps than a gain is.
  const isWithin = (resolution: Resolution): boolean =>
    resolution.covers(region, descent.centre.violation > problem.constraintTolerance ? 1000 : 1);
  const { roughness } = descent;
  descent.isFinished = (): boolean => roughness.isFlat || isWithin(usual) || isWithin(wanted);
  yield descent;
  const diagnosis = roughness.diagnose(progress.rounding);
  if (diagnosis.texture === 'smooth') {
    descent.isFinished = (): boolean => roughness.isFlat || isWithin(wanted);
    yield descent;
  }
  return diagnosis;
}

function* followKinks(progress: Progress): Stages<void> {
  const region = progress.restart(1);
  const resolution = new Resolution(progress.steps, progress.problem.xTolerance);
  yield new BatchStage(
    descendKinks(progress, region, (move) =>
      move.every((length, i) => Math.abs(length) <= resolution.at(region.centre, i)),
    ),
  );
}

/** Probes for the plateau's rim. If it is a step of a staircase, the steps are smoothed over like noise. */
function* leavePlateau(progress: Progress): Stages<void> {
  const rim = { height: Infinity };
  yield new BatchStage(crossPlateau(progress, progress.restart(1), progress.best, rim));
  if (rim.height < Infinity) yield smoothOver(progress, (T.stair ?? 0.3) * rim.height);
}

function smoothOver(progress: Progress, deviation: number): Stage {
  const region = progress.restart(0.5);
  const patience = (T.patience2 ?? PATIENCE.undeclared) * (region.dimension + 1);
  return new NoisyDescent(
    progress,
    region,
    progress.best,
    new Noise(progress.outputs, deviation),
    (idle) => idle > patience,
  );
}
