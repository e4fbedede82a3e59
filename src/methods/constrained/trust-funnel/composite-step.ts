// Steps 2 and 3: which of the normal and tangent steps to compute, and which to keep.
import { changeAlong, gradientAt } from '../../../models/quadratic/quadratic.js';
import { distance, norm, scale } from '../../../numerics/vector.js';
import type { LocalModel } from './local-model.js';

/** κ_n: the normal step is at most this times ‖c‖. */
const NORMAL_LIMIT = 100;
/** κ_B: a longer normal step, as a share of the radius, leaves no room for a tangent step. */
const ROOM = 0.9;
/** κ_CS: a tangent step this many times the normal step must earn its length. */
const LONG_TANGENT = 2;
/** κ_δ: the share of the tangent step's gain that the whole step must keep. */
const KEPT_GAIN = 0.1;
/** κ_μ */
const MULTIPLIER_LIMIT = 1e6;

/** The bounding functions ω_n and ω_t, (3.30). */
export const bounding = (z: number): number => 0.01 * Math.min(1, z);

export interface CompositeStep {
  readonly normal: Float64Array;
  /** s = n + t */
  readonly whole: Float64Array;
  /** δᶠ, if t ≠ 0 and (3.32) holds. Only such a step can make an f-iteration. */
  readonly objectiveGain: number | undefined;
  /** π and μ */
  readonly slope: number;
  readonly multipliers: Float64Array;
}

export function normalStep(model: LocalModel, radius: number): Float64Array {
  return model.breach > 0
    ? model.normalStep(Math.min(radius, NORMAL_LIMIT * model.breach))
    : model.origin;
}

/** Step 3, with the previous multipliers as μ̂. */
export function addTangent(
  model: LocalModel,
  normal: Float64Array,
  radius: number,
  estimates: Float64Array,
): CompositeStep {
  const bare = { normal, whole: normal, objectiveGain: undefined };
  if (norm(normal) > ROOM * radius) return { ...bare, slope: 0, multipliers: scale(estimates, 0) };

  const lagrangian = model.lagrangian(
    scale(estimates, Math.min(1, MULTIPLIER_LIMIT / norm(estimates))),
  );
  const projection = model.project(gradientAt(lagrangian, normal), normal);
  if (!(projection.slope > bounding(model.breach))) return { ...bare, ...projection };

  const whole = model.withTangent(lagrangian, normal, radius);
  const gain = -changeAlong(lagrangian, whole);
  const tangentGain = gain + changeAlong(lagrangian, normal);
  const keepsGain = gain >= KEPT_GAIN * tangentGain;
  const isUseless = distance(whole, normal) > LONG_TANGENT * norm(normal) && !keepsGain;
  if (isUseless || !(tangentGain > 0)) return { ...bare, ...projection };
  return { normal, whole, objectiveGain: keepsGain ? gain : undefined, ...projection };
}
