// Bounds, for the methods whose papers have none.
import { solveBallInBox } from '../../kernels/trust-region.js';
import type { Quadratic } from '../../models/quadratic/quadratic.js';
import { add, isInBox, subtract } from '../../numerics/vector.js';
import type { Domain, Point } from '../contract.js';

export function staysInBox({ lower, upper }: Domain, centre: Point, step: Float64Array): boolean {
  return isInBox(add(centre, step), lower, upper);
}

/** A step that lowers the model within both the ball and the box, by BOBYQA's TRSBOX. */
export function descendInBox(
  { lower, upper }: Domain,
  { center, gradient, hessian }: Quadratic,
  radius: number,
): Float64Array {
  const [below, above] = [subtract(lower, center), subtract(upper, center)];
  return solveBallInBox(gradient, hessian, radius, below, above, 1e-3).step;
}

/** centre + step. A step as long as the way to a bound ends exactly on it. */
export function pointAfter({ lower, upper }: Domain, centre: Point, step: Float64Array): Point {
  return centre.map((from, i) => {
    if (step[i] <= lower[i] - from) return lower[i];
    return step[i] >= upper[i] - from ? upper[i] : from + step[i];
  });
}

/** The first of the moves along an axis that stays in the box, or else the last. */
export function firstMoveInBox(
  { lower, upper }: Domain,
  centre: Point,
  axis: number,
  moves: readonly number[],
): number {
  const fits = (move: number): boolean =>
    centre[axis] + move >= lower[axis] && centre[axis] + move <= upper[axis];
  return moves.find(fits) ?? moves[moves.length - 1];
}

export function movedAlong(centre: Point, axis: number, move: number): Point {
  const x = centre.slice();
  x[axis] += move;
  return x;
}
