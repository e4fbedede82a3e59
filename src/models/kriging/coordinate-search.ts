import { clamp } from '../../numerics/vector.js';

export interface SearchRange {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly firstStep: number;
  readonly lastStep: number;
}

const MOST_SWEEPS = 30;
/** A smaller fall of the deviance has no statistical meaning. */
const NEGLIGIBLE = 0.01;

/** Lowers a deviance over the logarithms of its parameters, by moving one of them at a time. */
export function searchCoordinates(
  deviance: (logarithms: Float64Array) => number,
  start: Float64Array,
  { lower, upper, firstStep, lastStep }: SearchRange,
): Float64Array {
  const x = start.slice();
  let least = deviance(x);
  const move = (i: number, by: number): boolean => {
    const kept = x[i];
    x[i] = clamp(kept + by, lower[i], upper[i]);
    const value = x[i] === kept ? least : deviance(x);
    const isBetter = value < least - NEGLIGIBLE;
    if (isBetter) least = value;
    else x[i] = kept;
    return isBetter;
  };
  for (let sweep = 0, step = firstStep; sweep < MOST_SWEEPS && step >= lastStep; sweep++) {
    const before = least;
    for (let i = 0; i < x.length; i++) if (!move(i, -step)) move(i, step);
    if (least === before) step /= 2;
  }
  return x;
}
