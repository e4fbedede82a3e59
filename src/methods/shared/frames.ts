// Coordinates and lengths that many methods choose alike.
import type { Domain, Frame } from '../contract.js';

/** Maps a finite box to [0, 1] on every axis. */
export function unitCube({ lower, upper }: Domain): Frame {
  return { origin: lower, unit: upper.map((high, i) => high - lower[i]) };
}

/**
 * For a method that has one radius. In this frame a move of `radius` along any axis is the user's
 * `initialStep`, or else `radius` in the user's units, but at most `boxShare` of the box's width.
 */
export function radiusFrame(
  { lower, upper, initialStep }: Domain,
  radius: number,
  boxShare: number = 0.5,
): Frame {
  return {
    unit: lower.map(
      (low, i) => Math.min(initialStep?.[i] ?? radius, boxShare * (upper[i] - low)) / radius,
    ),
  };
}

/** The user's tightest `xTolerance`, or else `fallback`. It may be 0. */
export function tightestTolerance({ xTolerance }: Domain, fallback: number): number {
  return xTolerance
    ? xTolerance.reduce((least, tolerance) => Math.min(least, tolerance))
    : fallback;
}

/** A first move on each axis: the user's, or a tenth of the variable's size, within the box. */
export function naturalSteps({ start, lower, upper, initialStep }: Domain): Float64Array {
  return start.map((value, i) =>
    Math.min(initialStep?.[i] ?? 0.1 * (Math.abs(value) || 1), (upper[i] - lower[i]) / 2),
  );
}
