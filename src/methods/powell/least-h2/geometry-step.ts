// (4.18): a point near the best one, at which the denominator σ of the update is large.
import {
  addScaled,
  clampToBox,
  distance,
  indexOfMaximum,
  norm,
  subtract,
} from '../../../numerics/vector.js';
import type { Domain, Point } from '../../contract.js';
import { type Candidate, denominator } from './system.js';
import type { SampleSet } from './sample-set.js';

const ASCENT_STEPS = 6;

interface Attempt {
  readonly x: Point;
  readonly candidate: Candidate;
  /** |σ| */
  readonly size: number;
}

/** Starts from the best of a few lines through the centre, and then climbs along the sphere. */
export function findGeometryPoint(
  { lower, upper }: Domain,
  set: SampleSet,
  t: number,
  radius: number,
): Point {
  const { system, points } = set;
  const centre = set.best.x;
  const column = system.column(t);
  const tryAlong = (direction: Float64Array, length: number): Attempt => {
    const x = addScaled(centre, length / norm(direction), direction);
    const candidate = system.weigh(clampToBox(x, lower, upper, x));
    return { x, candidate, size: Math.abs(denominator(candidate, t, column[t])) || 0 };
  };

  const lines = points
    .filter((point) => distance(point, centre) > 0)
    .map((point) => subtract(point, centre));
  lines.push(system.gradientOf(column, system.weigh(centre).offset));
  const starts = lines.flatMap((line) => [tryAlong(line, radius), tryAlong(line, -radius)]);
  let best = starts[indexOfMaximum(starts.map(({ size }) => size))];
  for (let k = 0, stride = radius; k < ASCENT_STEPS; k++) {
    const uphill = system.denominatorGradient(best.candidate, t, column);
    const next = tryAlong(
      addScaled(subtract(best.x, centre), stride / norm(uphill), uphill),
      radius,
    );
    if (next.size > best.size) best = next;
    else stride /= 3;
  }
  return best.x;
}
