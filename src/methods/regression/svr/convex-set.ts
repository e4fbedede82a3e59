// The feasible set Ω, known by its projection: the box, the linear constraints and the user's sets.
import { messageOf, ThalwegError } from '../../../errors.js';
import { projectOntoPolyhedron } from '../../../kernels/quadratic-program.js';
import {
  add,
  addScaled,
  clampToBox,
  distance,
  maxNorm,
  norm,
  subtract,
} from '../../../numerics/vector.js';
import type { Box } from '../../../validation/box.js';
import { checkNumbers, invalidOption } from '../../../validation/values.js';
import type { Point, Problem } from '../../contract.js';
import type { SvrOptions } from './options.js';

export type Projection = (x: Point) => Point;

export interface ConvexSet extends Box {
  readonly isBox: boolean;
  readonly project: Projection;
}

const MAX_CYCLES = 200;

export function convexSetOf(problem: Problem, options: SvrOptions): ConvexSet {
  const { lower, upper, linear } = problem;
  const known: Projection = (x) =>
    (linear && projectOntoPolyhedron(x, linear, lower, upper)) ?? clampToBox(x, lower, upper);
  const own = userProjections(problem, options);
  const project: Projection = own.length > 0 ? (x) => intersect([...own, known], x) : known;
  return { lower, upper, isBox: !linear && own.length === 0, project };
}

export function checkConvexSet(problem: Problem, options: SvrOptions): void {
  const { start, user } = problem;
  for (const project of userProjections(problem, options)) {
    if (distance(project(start), start) <= 1e-9 * (1 + norm(start))) continue;
    throw invalidOption(
      `The start, [${user.toPoint(start).join(', ')}], is outside the set of methodOptions.ball or methodOptions.projection. Start inside it.`,
    );
  }
}

/** Dykstra's algorithm. The answer lies in the last set exactly. */
function intersect(projections: readonly Projection[], point: Point): Point {
  const corrections = projections.map(() => new Float64Array(point.length));
  let x = point;
  for (let cycle = 0, moved = Infinity; cycle < MAX_CYCLES && moved > 1e-14 * maxNorm(x); cycle++) {
    moved = 0;
    for (const [k, project] of projections.entries()) {
      const shifted = add(x, corrections[k]);
      const projected = project(shifted);
      subtract(shifted, projected, corrections[k]);
      if (k > 0 || cycle > 0) moved += distance(projected, x);
      x = projected;
    }
  }
  return x;
}

function userProjections(problem: Problem, { ball, projection }: SvrOptions): Projection[] {
  if (!ball && !projection) return [];
  const { start, user } = problem;
  const origin = Float64Array.from(user.toPoint(start));
  const unit = commonUnit(problem, origin);
  const projections: Projection[] = [];
  if (ball) {
    const center = user.fromPoint(
      checkNumbers('methodOptions.ball.center', ball.center, {}, origin.length),
    );
    projections.push((x) => {
      const share = ball.radius / unit / distance(x, center);
      return share >= 1 ? x : addScaled(center, share, subtract(x, center));
    });
  }
  if (projection) {
    projections.push((x) => {
      const nearest = call(projection, Array.from(addScaled(origin, unit, subtract(x, start))));
      return user.fromPoint(
        checkNumbers('The result of methodOptions.projection', nearest, {}, x.length),
      );
    });
  }
  return projections;
}

/** The user's length of one unit. A nearest point is the same in both only if every axis shares it. */
function commonUnit({ start, user }: Problem, origin: Point): number {
  const reach = 1 + maxNorm(origin);
  const units = [reach, 2 * reach].flatMap((shift) => [
    ...subtract(user.fromPoint(origin.map((value) => value + shift)), start).map(
      (moved) => shift / moved,
    ),
  ]);
  if (start.length === origin.length && units.every((unit) => Math.abs(unit / units[0] - 1) < 1e-9))
    return units[0];
  throw new ThalwegError(
    'unsupported',
    'methodOptions.ball and methodOptions.projection need variables that are free, of like size and not on a log scale.',
  );
}

function call(projection: (x: number[]) => ArrayLike<number>, x: number[]): unknown {
  try {
    return projection(x);
  } catch (cause) {
    const message = `methodOptions.projection threw: ${messageOf(cause)}`;
    throw new ThalwegError('objective-threw', message, { cause });
  }
}
