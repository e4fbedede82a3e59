// What to do each time a descent comes to rest, and when to stop.
import type { Stop } from '../../contract.js';
import { leaveCollapse, undeterminedDirections } from './collapse.js';
import { Descent } from './descent.js';
import { descendKinks } from './kink-descent.js';
import { Noise } from './noise.js';
import { NoisyDescent } from './noisy-descent.js';
import { crossPlateau } from './plateau.js';
import type { Progress } from './progress.js';
import { Resolution } from './resolution.js';
import type { Diagnosis } from './roughness.js';
import { runSteps, type Stage, type Stages } from './stage.js';
import { STOPS } from './stops.js';

/** As shares of a first step's effect: a gain worth another attempt, and noise too faint to fight. */
const WORTHWHILE_GAIN = 1e-6;
const FAINT_NOISE = 1e-6;
/** Evaluations without a clear gain that end a noisy descent, in units of n + 1. */
const PATIENCE = { declared: 60, undeclared: 15 };
/** Sizes of the regions for fresh attempts, in units of the first. */
const RESTORATION_SIZES = [1, 5];
const EDGE_SIZES = [0.3, 3, 10];
/** The deviation of rounding to steps of height 1. */
const STAIR_DEVIATION = 0.3;

export function* descendExactly(progress: Progress): Stages<Stop> {
  if (progress.region.dimension === 0) return STOPS.onePoint;
  const stop = yield* settle(progress);
  return (yield* leaveCollapse(progress)) ? yield* settle(progress) : stop;
}

export function* descendUnderNoise(progress: Progress): Stages<Stop> {
  const { problem, outputs, steps, region } = progress;
  if (region.dimension === 0) return STOPS.onePoint;
  const noise = new Noise(outputs);
  noise.noteBound(progress.best);
  const resolution = new Resolution(steps, problem.xTolerance);
  const isEndless = problem.xTolerance?.every((tolerance) => tolerance === 0);
  const patience = isEndless ? Infinity : PATIENCE.declared * (region.dimension + 1);
  const descent = new NoisyDescent(
    progress,
    region,
    progress.best,
    noise,
    (idle) => idle > patience || resolution.covers(region) || noise.isAbsent,
  );
  progress.recommend = (): typeof descent.recommendation => descent.recommendation;
  yield descent;
  if (!noise.isAbsent) return resolution.covers(region) ? STOPS.smooth : STOPS.settledInNoise;
  progress.recommend = undefined;
  progress.restart(1);
  return yield* descendExactly(progress);
}

/** Descends, and meets each reason for coming to rest with its remedy, until none helps. */
function* settle(progress: Progress): Stages<Stop> {
  let [restorations, edgeAttempts] = [0, 0];
  // Where many constraints meet, old models can make smooth functions look kinked.
  let mayBeStale = progress.outputs.constraints > 0;
  const hasGainedOn = ({ value }: { value: number }): boolean =>
    value - progress.best.value > WORTHWHILE_GAIN * progress.variation;
  for (;;) {
    const before = progress.best;
    const { texture, error } = yield* descend(progress);
    if (!progress.isFeasible) {
      if (restorations === RESTORATION_SIZES.length) return STOPS.contradiction;
      progress.merit.useRawScales();
      progress.restart(RESTORATION_SIZES[restorations++]);
    } else if (texture === 'smooth') return STOPS.smooth;
    else if (texture === 'noisy') {
      if (error < FAINT_NOISE * progress.variation) return STOPS.lastDigits;
      progress.suspectedNoise = error;
      yield smoothOver(progress, error);
      return STOPS.lostInNoise;
    } else if (texture === 'edge') {
      edgeAttempts = hasGainedOn(before) ? 0 : edgeAttempts + 1;
      if (edgeAttempts === EDGE_SIZES.length) return STOPS.edge;
      progress.restart(EDGE_SIZES[edgeAttempts]);
    } else if (texture === 'kinked' && mayBeStale) {
      mayBeStale = false;
      progress.restart(0.1);
    } else {
      const atRest = progress.best;
      yield* (texture === 'flat' ? leavePlateau : followKinks)(progress);
      if (!hasGainedOn(atRest)) return STOPS[texture];
      progress.restart(texture === 'flat' ? 1 : 0.1);
    }
  }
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
  const diagnosis = roughness.diagnose(progress.rounding, progress.variation);
  progress.undetermined = undeterminedDirections(progress, descent);
  if (diagnosis.texture === 'smooth') {
    descent.isFinished = (): boolean => roughness.isFlat || isWithin(wanted);
    yield descent;
  }
  return diagnosis;
}

function followKinks(progress: Progress): Stages<void> {
  const region = progress.restart(1);
  const resolution = new Resolution(progress.steps, progress.problem.xTolerance);
  return runSteps(
    descendKinks(progress, region, (move) =>
      move.every((length, i) => Math.abs(length) <= resolution.at(region.centre, i)),
    ),
  );
}

/** Probes for the plateau's rim. If it is a step of a staircase, the steps are smoothed over like noise. */
function* leavePlateau(progress: Progress): Stages<void> {
  const rim = yield* runSteps(crossPlateau(progress, progress.restart(1), progress.best));
  if (rim < Infinity) yield smoothOver(progress, STAIR_DEVIATION * rim);
}

function smoothOver(progress: Progress, deviation: number): Stage {
  const region = progress.restart(0.5);
  const patience = PATIENCE.undeclared * (region.dimension + 1);
  return new NoisyDescent(
    progress,
    region,
    progress.best,
    new Noise(progress.outputs, deviation),
    (idle) => idle > patience,
  );
}
