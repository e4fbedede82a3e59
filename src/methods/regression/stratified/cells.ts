// The stratified sample (13): a random point for each cell of the region that holds none.
import type { Random } from '../../../kernels/random.js';
import { countTerms } from '../../../models/quadratic/basis.js';
import { clamp } from '../../../numerics/vector.js';
import type { Box } from '../../../validation/box.js';
import type { Point } from '../../contract.js';
import { latinHypercube } from '../../shared/designs.js';

/** Beyond this many variables there would be too many cells. */
const MAX_STRATIFIED = 4;

/** The points to add to those that the region holds. `cells` is the number on each axis. */
export function missingPoints(
  points: readonly Point[],
  region: Box,
  cells: number,
  random: Random,
): Point[] {
  const { lower, upper } = region;
  const n = lower.length;
  const inRegion = (unit: Point): Point =>
    unit.map((share, i) => clamp(lower[i] + share * (upper[i] - lower[i]), lower[i], upper[i]));
  if (n > MAX_STRATIFIED)
    return latinHypercube(Math.max(0, 2 * countTerms(n) - points.length), n, random).map(inRegion);

  const cellOf = (x: Point): string =>
    x
      .map((value, i) =>
        Math.min(cells - 1, Math.floor((cells * (value - lower[i])) / (upper[i] - lower[i])) || 0),
      )
      .join();
  const occupied = new Set(points.map(cellOf));
  const all = lower.reduce<number[][]>(
    (partial) => partial.flatMap((cell) => Array.from({ length: cells }, (_, k) => [...cell, k])),
    [[]],
  );
  return all
    .filter((cell) => !occupied.has(cell.join()))
    .map((cell) => inRegion(Float64Array.from(cell, (k) => (k + random.uniform()) / cells)));
}
