// Places the simplex of each iteration, within the bounds.
import { projectOntoPolyhedron } from '../../../kernels/quadratic-program.js';
import {
  addScaled,
  clampToBox,
  equal,
  isInBox,
  scale,
  subtract,
} from '../../../numerics/vector.js';
import type { Point, Sample } from '../../contract.js';
import type { Box } from '../sampling/chart.js';
import type { Ellipsoid } from './ellipsoid.js';
import { expandToVolume, hasVolume } from './regular-simplex.js';

/** The radius of a simplex that has to move away from a bound. It still lies in the region then. */
const SHIFTED_SIZE = 0.5;

/** A sample, and its place in the ellipsoid's coordinates. */
export interface Located {
  readonly sample: Sample;
  readonly u: Float64Array;
}

export interface Plan {
  readonly kept: Sample[];
  readonly wanted: Point[];
}

/** The vertices at hand, and those to evaluate. */
export function planSimplex(
  region: Ellipsoid,
  neighbours: readonly Located[],
  bounds: Box,
  leastVolume: number,
): Plan {
  const { lower, upper } = bounds;
  const origin = new Float64Array(lower.length);
  const others = neighbours.filter(({ sample }) => !equal(sample.x, region.centre));
  const planAround = (centre: Float64Array, size: number): Plan & { holds: boolean } => {
    const known = others.map(({ u }) => scale(subtract(u, centre), 1 / size));
    const { kept, added } = expandToVolume(known, lower.length, leastVolume);
    const ideal = added.map((vertex) => region.toPoint(addScaled(centre, size, vertex)));
    const wanted = ideal.map((x) => clampToBox(x, lower, upper));
    const holds =
      ideal.every((x) => isInBox(x, lower, upper)) ||
      hasVolume({ kept, added: wanted.map((x) => region.toLocal(x)) }, leastVolume);
    return { kept: kept.map((vertex) => others[known.indexOf(vertex)].sample), wanted, holds };
  };

  const centred = planAround(origin, 1);
  if (centred.holds) return centred;
  const rows = region.rowsOf(bounds);
  const size = SHIFTED_SIZE * Math.min(1, ...scale(subtract(rows.upper, rows.lower), 0.5));
  const inside = projectOntoPolyhedron(origin, {
    matrix: rows.matrix,
    lower: rows.lower.map((limit) => limit + size),
    upper: rows.upper.map((limit) => limit - size),
  });
  return inside ? planAround(inside, size) : centred;
}
