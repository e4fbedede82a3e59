// The amplitude of the noise, below which the samples say nothing.
import type { Quadratic } from '../../../models/quadratic/quadratic.js';
import { norm } from '../../../numerics/vector.js';
import type { Problem, Sample, Steps } from '../../contract.js';
import type { SvrOptions } from './options.js';

const REPEATS = 6;
/** Seven values of uniform noise span 3/2 of its amplitude, on average. */
const AMPLITUDE_PER_RANGE = 2 / 3;
/** The paper's ε for functions without noise. */
const FIXED_EPSILON = 1e-8;

/** The user's figure, or else the outcome's error bound, or else measured if the problem is noisy. */
export function* noiseAt(
  center: Sample,
  problem: Problem,
  options: SvrOptions,
  valueScale: number,
): Steps<number> {
  const stated = options.epsilon ?? center.errorBound;
  if (stated !== undefined) return stated;
  if (!problem.noisy) return options.safeguards ? 0 : FIXED_EPSILON * valueScale;
  const repeats = yield Array.from({ length: REPEATS }, () => ({ x: center.x, fresh: true }));
  const values = [center, ...repeats].flatMap(({ failed, value }) => (failed ? [] : value));
  return AMPLITUDE_PER_RANGE * (Math.max(...values) - Math.min(...values));
}

/** About how far the model must go to change by `noise`. Infinite if it is flat. */
export function noiseRadius({ gradient, hessian }: Quadratic, noise: number): number {
  const slope = norm(gradient);
  return noise && (2 * noise) / (slope + Math.sqrt(slope * slope + 2 * noise * norm(hessian.data)));
}
