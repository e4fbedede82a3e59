// A user's points, checked and moved to the unit ball, where no square overflows or vanishes.
import type { Region } from '../models/geometry/region.js';
import { type Ball, countTerms, toUnitBall } from '../models/quadratic/basis.js';
import { addScaled, clampToBox, norm, subtract } from '../numerics/vector.js';
import { checkArgument, checkLimit, invalidArgument } from '../validation/arguments.js';
import { readBoxAround } from '../validation/box.js';
import type { OptionReader } from '../validation/option-reader.js';
import { checkRows, invalidOption } from '../validation/values.js';

/** The first point is the center of the set. */
export type Points = readonly ArrayLike<number>[];

/** A ball about the first point, cut by a box. */
export interface RegionOptions {
  /** Default: the distance to the farthest point. */
  readonly radius?: number;
  readonly lower?: number | ArrayLike<number>;
  readonly upper?: number | ArrayLike<number>;
}

export interface UnitSet {
  readonly points: Float64Array[];
  readonly region: Region;
  /** The region's radius in the user's units. */
  readonly radius: number;
  /** The user's point for z, within the box by exact comparison. */
  toUser(z: Float64Array): number[];
}

const MAX_VARIABLES = 100;
const MAX_POINTS = 10_000;
const MAX_TERMS = 1000;

export function checkPoints(points: Points): Float64Array[] {
  if (Array.isArray(points)) checkLimit(points.length, 'points', MAX_POINTS);
  const rows = checkArgument(() => checkRows('points', points));
  if (!rows[0]?.length) throw invalidArgument('Give at least one point, with at least one number.');
  checkLimit(rows[0].length, 'variables', MAX_VARIABLES);
  return rows.map((point) => Float64Array.from(point));
}

export function checkTerms(count: number): void {
  checkLimit(count, 'terms in the polynomial', MAX_TERMS, 'Use a lower degree or fewer variables.');
}

/** The degree of the polynomials that have as many terms as there are points. */
export function degreeOf(points: readonly Float64Array[]): number {
  const dimension = points[0].length;
  let degree = 1;
  while (countTerms(dimension, degree) < points.length) degree++;
  if (countTerms(dimension, degree) === points.length) {
    checkTerms(points.length);
    return degree;
  }
  const needs = (d: number): string => `degree ${d} takes ${countTerms(dimension, d)}`;
  const lower = Math.max(1, degree - 1);
  throw invalidArgument(
    `There are ${points.length} points, but in ${dimension} variables ${needs(lower)} and ${needs(lower + 1)}. repairSet can complete or thin a set.`,
  );
}

/** The least ball about the first point that holds the rest. Its radius is 1 if they all lie there. */
export function ballOf(points: readonly Float64Array[]): Ball {
  const [center] = points;
  const radius = points.reduce((most, x) => Math.max(most, norm(subtract(x, center))), 0);
  if (radius < Infinity) return { center, radius: radius || 1 };
  throw invalidArgument('The distance between the points overflows. Use larger units.');
}

export function readUnitSet(points: readonly Float64Array[], read: OptionReader): UnitSet {
  const [center] = points;
  const radius = read.number('radius', { above: 0 }) ?? ballOf(points).radius;
  const { lower, upper } = readBoxAround(read, center, 'points[0]');
  const fixed = lower.findIndex((low, i) => low === upper[i]);
  if (fixed >= 0) {
    throw invalidOption(
      `lower[${fixed}] equals upper[${fixed}], so no set in the box is poised. Leave that variable out.`,
    );
  }
  const toUnit = (x: Float64Array): Float64Array => toUnitBall(x, { center, radius });
  return {
    points: points.map(toUnit),
    region: { center: toUnit(center), radius: 1, lower: toUnit(lower), upper: toUnit(upper) },
    radius,
    toUser: (z) => Array.from(clampToBox(addScaled(center, radius, z), lower, upper)),
  };
}
