// Section 3.1: where the first particles are drawn from.
import { ThalwegError } from '../../../errors.js';
import { pow } from '../../../kernels/elementary.js';
import { multiplyVector } from '../../../kernels/products.js';
import { projectOntoPolyhedron } from '../../../kernels/quadratic-program.js';
import { row } from '../../../numerics/matrix.js';
import { add, filled, norm, scale, subtract } from '../../../numerics/vector.js';
import type { Point, Problem } from '../../contract.js';
import { type Ellipsoid, inscribeEllipsoid, scaleRows } from './ellipsoid.js';
import { type Polytope, slacksAt } from './polytope.js';

/** (6): a fictitious bound is at least this far from 0. */
const FAR = 100;
/** The least ball to look for, in units of a box that may be far larger than the region. */
const LEAST_RADIUS = 1e-30;
/** A point is inside if it clears each row by this share of the row's terms. */
const CLEARANCE = 1e-13;

export interface Nursery {
  /** The extent of each variable. Where the box is infinite, that of the points drawn. */
  readonly widths: Float64Array;
  draw(): Point;
}

export function nurseryOf(problem: Problem, polytope: Polytope): Nursery {
  const { random, dimension } = problem;
  const widths = subtract(problem.upper, problem.lower);
  if (polytope.isBox) {
    const [lower, upper] = boundedBox(problem, polytope, problem.start);
    return { widths: subtract(upper, lower), draw: () => random.inBox(lower, upper) };
  }
  const { centre, shape } = ellipsoidOf(problem, polytope);
  return {
    widths: widths.map((width, j) => {
      const across = 2 * norm(row(shape, j));
      // The region lies within n times its ellipsoid (John, 1948), however loose the bounds are.
      return width < Infinity ? Math.min(width, dimension * across) : across;
    }),
    draw() {
      const direction = centre.map(() => random.uniform(-1, 1));
      const radius = pow(random.uniform(), 1 / dimension);
      return polytope.move(
        centre,
        multiplyVector(shape, scale(direction, radius / norm(direction))),
      );
    },
  };
}

export function ellipsoidOf(problem: Problem, polytope: Polytope): Ellipsoid {
  const inside = interiorPoint(problem, polytope);
  const units = unitsOf(problem);
  const { centre, shape } = inscribeEllipsoid(
    polytope.around(inside, units, ...boundedBox(problem, polytope, inside)),
  );
  return {
    centre: add(
      inside,
      centre.map((value, j) => value * units[j]),
    ),
    shape: scaleRows(shape, (j) => units[j]),
  };
}

/** The centre of a ball within a factor of four of the largest. Throws if there is none. */
export function interiorPoint(problem: Problem, polytope: Polytope): Point {
  const { start, dimension } = problem;
  const units = unitsOf(problem);
  const faces = polytope.around(start, units);
  const lower = filled(faces.limits.length, -Infinity);
  for (let radius = 0.25; radius > LEAST_RADIUS; radius /= 4) {
    const upper = faces.limits.map((limit) => limit - radius);
    const u = projectOntoPolyhedron(new Float64Array(dimension), {
      matrix: faces.normals,
      lower,
      upper,
    });
    if (!u || slacksAt(faces, u).some((slack) => slack < radius / 2)) continue;
    const x = start.map((value, j) => value + units[j] * u[j]);
    if (polytope.contains(x, -CLEARANCE)) return x;
  }
  throw new ThalwegError(
    'empty-region',
    'The linear constraints and bounds leave no interior for a swarm, as happens with an equality. Eliminate a variable, or use the method "auto".',
  );
}

function unitsOf({ start, lower, upper }: Problem): Float64Array {
  return subtract(upper, lower).map((width, j) =>
    width < Infinity ? width : Math.max(1, Math.abs(start[j])),
  );
}

/** The box, with the bounds (6) on each side where the region has no end. They keep clear of `inside`. */
function boundedBox(problem: Problem, polytope: Polytope, inside: Point): [Point, Point] {
  const { lower, upper } = problem;
  const sizes = [...lower, ...upper].filter(Number.isFinite).map(Math.abs);
  const free = 10 * Math.max(0, ...sizes);
  const side = (own: Point, opposite: Point, sign: number): Point =>
    own.map((bound, j) => {
      if (Number.isFinite(bound) || !recedes(polytope, j, sign)) return bound;
      const beyond = (value: number): number => sign * value + 3 * Math.abs(value);
      const printed = Number.isFinite(opposite[j]) ? beyond(opposite[j]) : free;
      return sign * Math.max(FAR, printed, beyond(inside[j]));
    });
  return [side(lower, upper, -1), side(upper, lower, 1)];
}

/** Whether some ray stays in the region while variable j goes to infinity with this sign. */
function recedes({ isBox, rows, lower, upper }: Polytope, j: number, sign: number): boolean {
  if (isBox) return true;
  const cone = (bounds: Point): Point =>
    bounds.map((bound, k) => (k === j ? sign : Number.isFinite(bound) ? 0 : bound));
  const count = rows.limits.length;
  const constraints = {
    matrix: rows.normals,
    lower: filled(count, -Infinity),
    upper: filled(count, 0),
  };
  const origin = new Float64Array(lower.length);
  return projectOntoPolyhedron(origin, constraints, cone(lower), cone(upper)) !== undefined;
}
