// What the models say of the centre: how much worse it may be than seen, and how much a step gains.
import { clamp, filled } from '../../../numerics/vector.js';
import type { Design } from '../../constrained/scenarios/record.js';
import { type Context, isFeasible } from './context.js';
import type { Forecast, Planner } from './planner.js';
import { type Prediction, suspicions } from './predictions.js';

export interface Precision {
  /** The least gain worth an evaluation, as a share of the value's variation over one step. */
  readonly gain: number;
  /** The least move on each axis, in steps. */
  readonly moves: Float64Array;
  /** The length of the probes that confirm a minimum. */
  readonly probe: number;
}

export interface Outlook {
  /** The best step. */
  readonly plan: Forecast;
  /** The models expect even that step to lose, so the region is too wide for their solver. */
  readonly isLost: boolean;
  /** The step is not worth taking. */
  readonly isIdle: boolean;
  /** The centre is behind its rival. */
  readonly isBehind: boolean;
  /** Scenarios that should be worse at the centre than any seen, by enough to matter at the end. */
  readonly doubts: readonly Prediction[];
  /** They matter now, since they could outweigh what the step gains. */
  readonly arePressing: boolean;
}

/** A descent gives up when its models promise less than this share of the way to its rival. */
const HOPELESS = 0.03;
/** A breach counts as changed if it moves by this factor. */
const CLEAR_CHANGE = 1.1;

/** For descents that may yet be beaten, and for the last. Under noise, short moves tell nothing. */
export function precisions({ problem, chart }: Context): [rough: Precision, fine: Precision] {
  const { xTolerance, dimension, noisy } = problem;
  const rough = {
    gain: 1e-4,
    moves: filled(dimension, noisy ? 0.01 : 1e-3),
    probe: noisy ? 0.3 : 0.03,
  };
  if (noisy) return [rough, rough];
  if (!xTolerance) return [rough, { gain: 1e-7, moves: filled(dimension, 1e-6), probe: 1e-3 }];
  const moves = xTolerance.map((least, i) => least / chart.steps[i]);
  return [rough, { gain: 1e-13, moves, probe: clamp(Math.min(...moves), 1e-4, rough.probe) }];
}

export function assess(
  context: Context,
  centre: Design,
  planner: Planner,
  precision: Precision,
  rival: Design | undefined,
): Outlook {
  const { gauge } = context;
  const { here } = planner;
  const plan = planner.plan();
  const seen = gauge.standing(centre);
  const doubt = gauge.merit(here) - gauge.merit(seen);
  const promise = gauge.merit(here) - gauge.merit(plan);
  const hasRival = rival && isFeasible(context, rival) && rival.failures.length === 0;
  const deficit = hasRival ? gauge.merit(seen) - rival.value : 0;
  const rounding = 2 * Number.EPSILON * Math.abs(seen.value);
  const least = Math.max(precision.gain * planner.variation, rounding, HOPELESS * deficit);

  const mends =
    deficit <= 0 && !isFeasible(context, centre) && CLEAR_CHANGE * plan.breach < seen.breach;
  const isShort = plan.step.every((move, i) => Math.abs(move) <= precision.moves[i]);
  const isIdle = !mends && (isShort || !(promise > least));
  const isDoubtful =
    doubt > least || here.breach > Math.max(gauge.tolerance, CLEAR_CHANGE * seen.breach);
  return {
    plan,
    isLost: promise < -least,
    isIdle,
    isBehind: deficit > 0,
    doubts: isDoubtful ? suspicions(here, seen) : [],
    arePressing: isIdle || doubt > promise / 2,
  };
}
