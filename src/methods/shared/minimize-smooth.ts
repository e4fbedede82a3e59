// Local minimisation of a cheap smooth function, such as a model, over a box or a ball within a box.
import { solveBallInPolyhedron } from '../../kernels/ball-in-polyhedron.js';
import { multiplyVector, updateSymmetricRankOne } from '../../kernels/products.js';
import type { Rows } from '../../kernels/quadratic-program.js';
import { minimizeQuadraticInBox, solveBallInBox } from '../../kernels/trust-region.js';
import { identity, type Matrix } from '../../numerics/matrix.js';
import {
  add,
  addScaled,
  allFinite,
  clamp,
  clampToBox,
  distance,
  dot,
  norm,
  scale,
  subtract,
} from '../../numerics/vector.js';

/** Writes its gradient if given somewhere to put it. It may be +Infinity, and must not keep x. */
export type SmoothFunction = (x: Float64Array, gradient?: Float64Array) => number;

export interface Region {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** Its centre lies in the box. */
  readonly ball?: { readonly centre: Float64Array; readonly radius: number };
  /** With a ball and no finite bounds: limits on x − centre, whose rows have unit length. */
  readonly rows?: Rows;
}

export interface SmoothSettings {
  readonly maxIterations?: number;
  /** Stops when a step promises less than this share of the decrease so far. */
  readonly tolerance?: number;
  /** The length of the first step. Default: a tenth of the region's diameter, or 1 if it has none. */
  readonly firstStep?: number;
}

export interface SmoothMinimum {
  readonly x: Float64Array;
  readonly value: number;
}

interface Iterate extends SmoothMinimum {
  readonly gradient: Float64Array;
}

const SUFFICIENT_DECREASE = 1e-4;
const MOST_BACKTRACKS = 20;

/**
 * Projected quasi-Newton descent from a start in the region. Each iteration minimises a BFGS model
 * over the region and searches along the way there. The result is never worse than the start.
 */
export function minimizeSmooth(
  f: SmoothFunction,
  start: Float64Array,
  region: Region,
  { maxIterations = 50, tolerance = 1e-8, firstStep }: SmoothSettings = {},
): SmoothMinimum {
  const gradient = new Float64Array(start.length);
  const startValue = f(start, gradient);
  let current: Iterate = { x: start.slice(), value: startValue, gradient };
  const diameter = region.ball ? 2 * region.ball.radius : distance(region.lower, region.upper);
  let curvature = norm(gradient) / (firstStep ?? (diameter < Infinity ? 0.1 * diameter : 1));
  const hessian = identity(start.length);
  scale(hessian.data, curvature, hessian.data);

  for (let iteration = 0; iteration < maxIterations; iteration++) {
    if (!(curvature > 0 && Number.isFinite(current.value) && allFinite(current.gradient))) break;
    const negligible = tolerance * (startValue - current.value);
    let next = searchTowards(f, current, modelMinimizer(current, hessian, region), negligible);
    // The solver for a ball in a box is approximate, so the plain gradient gets the last word.
    if (!region.rows)
      next ??= searchTowards(f, current, gradientPoint(current, curvature, region), negligible);
    if (!next) break;
    const step = subtract(next.x, current.x);
    const change = subtract(next.gradient, current.gradient);
    if (dot(step, change) > 0) {
      const measured = dot(step, change) / dot(step, step);
      if (iteration === 0) scale(hessian.data, measured / curvature, hessian.data);
      curvature = measured;
    }
    updateHessian(hessian, step, change);
    current = next;
  }
  return { x: current.x, value: current.value };
}

function modelMinimizer({ x, gradient }: Iterate, hessian: Matrix, region: Region): Float64Array {
  const { lower, upper, ball, rows } = region;
  const origin = ball?.centre ?? x;
  const [below, above] = [subtract(lower, origin), subtract(upper, origin)];
  const slope = ball ? add(gradient, multiplyVector(hessian, subtract(origin, x))) : gradient;
  const { step } = !ball
    ? minimizeQuadraticInBox(slope, hessian, below, above)
    : rows
      ? solveBallInPolyhedron(slope, hessian, ball.radius, rows, subtract(x, origin))
      : solveBallInBox(slope, hessian, ball.radius, below, above, 1e-10);
  // A bound that is reached is taken exactly, which origin + (bound − origin) need not do.
  return step.map((move, i) =>
    move <= below[i]
      ? lower[i]
      : move >= above[i]
        ? upper[i]
        : clamp(origin[i] + move, lower[i], upper[i]),
  );
}

function gradientPoint({ x, gradient }: Iterate, curvature: number, region: Region): Float64Array {
  return projectOntoRegion(addScaled(x, -1 / curvature, gradient), region);
}

/** The nearest point of the region. It is the nearest in the box to some point on the way to the centre. */
export function projectOntoRegion(x: Float64Array, { lower, upper, ball }: Region): Float64Array {
  const projection = clampToBox(x, lower, upper);
  if (!ball || distance(projection, ball.centre) <= ball.radius) return projection;
  // Each pass takes the free coordinates out to the sphere, which can only pin more of them.
  const offset = subtract(x, ball.centre);
  for (let share = ball.radius / norm(offset); ;) {
    let [fixed, free] = [0, 0];
    for (let i = 0; i < x.length; i++) {
      const wanted = ball.centre[i] + share * offset[i];
      projection[i] = clamp(wanted, lower[i], upper[i]);
      const gap = projection[i] - ball.centre[i];
      if (projection[i] === wanted) free += offset[i] * offset[i];
      else fixed += gap * gap;
    }
    const next = Math.sqrt((ball.radius * ball.radius - fixed) / free);
    if (!(next > share && next < Infinity)) return projection;
    share = next;
  }
}

/** Backtracks from `target` to a sufficient decrease, unless the slope promises a negligible one. */
function searchTowards(
  f: SmoothFunction,
  from: Iterate,
  target: Float64Array,
  negligible: number,
): Iterate | undefined {
  const direction = subtract(target, from.x);
  const slope = dot(direction, from.gradient);
  const gradient = new Float64Array(target.length);
  const least = Math.max(negligible, Number.EPSILON * Math.abs(from.value));
  for (let tries = 0, length = 1; tries < MOST_BACKTRACKS && -slope * length > least; tries++) {
    const x = tries === 0 ? target : addScaled(from.x, length, direction);
    // The full step is usually taken, so only there is the gradient worth asking for in advance.
    const value = f(x, tries === 0 ? gradient : undefined);
    if (value - from.value <= SUFFICIENT_DECREASE * length * slope) {
      if (tries > 0) f(x, gradient);
      return { x, value, gradient };
    }
    const parabola = (-slope * length) / (2 * (value - from.value - slope * length));
    length *= clamp(parabola || 0.5, 0.1, 0.5);
  }
  return undefined;
}

/** BFGS with Powell's damping, which keeps the matrix positive definite where f is not convex. */
export function updateHessian(hessian: Matrix, step: Float64Array, change: Float64Array): void {
  const expected = multiplyVector(hessian, step);
  const modelled = dot(step, expected);
  const measured = dot(step, change);
  if (!(modelled > 0 && Number.isFinite(measured))) return;
  const share = measured < 0.2 * modelled ? (0.8 * modelled) / (modelled - measured) : 1;
  const damped = addScaled(scale(change, share), 1 - share, expected);
  updateSymmetricRankOne(hessian, -1 / modelled, expected);
  updateSymmetricRankOne(hessian, 1 / dot(step, damped), damped);
}
