// The subproblem (3), and the measure of stationarity π.
import { quadraticForm } from '../../../kernels/products.js';
import { solveBallProblem } from '../../../kernels/trust-region.js';
import { gradientAt, type Quadratic, valueAt } from '../../../models/quadratic/quadratic.js';
import { add, addScaled, distance, dot, norm, subtract } from '../../../numerics/vector.js';
import type { Point } from '../../contract.js';
import { stepInBox } from '../box-step.js';
import type { ConvexSet, Projection } from './convex-set.js';

const MAX_DESCENTS = 60;
const BISECTIONS = 24;
/** Projections lose accuracy from much farther away than this many radii. */
const FARTHEST = 1e3;

/** π = ‖P(x − g) − x‖, with the gradient in units of `valueScale`. */
export function stationarity(
  { center, gradient }: Quadratic,
  valueScale: number,
  set: ConvexSet,
): number {
  return distance(set.project(addScaled(center, -1 / valueScale, gradient)), center);
}

/** A point of Ω within `radius` of the model's center, at least as low as the Cauchy point. */
export function trialPoint(model: Quadratic, radius: number, set: ConvexSet): Point {
  const { center, gradient, hessian } = model;
  if (set.isBox) return add(center, stepInBox(model, radius, set));
  const free = add(center, solveBallProblem(gradient, hessian, radius).step);
  const nearest = set.project(free);
  if (distance(nearest, free) <= 1e-9 * distance(free, center)) return nearest;
  const project = withinBall(set.project, center, radius);
  const [first, second] = [center, nearest].map((start) => descend(model, start, project, radius));
  return valueAt(model, first) <= valueAt(model, second) ? first : second;
}

/** The projection onto Ω ∩ ball is that onto Ω of a point between the center and x. */
function withinBall(project: Projection, center: Point, radius: number): Projection {
  return (x) => {
    const whole = project(x);
    if (distance(whole, center) <= radius) return whole;
    const ray = subtract(x, center);
    // A projection shortens distances, so this share of the ray is inside.
    let [inside, outside] = [radius / norm(ray), 1];
    let best = project(addScaled(center, inside, ray));
    for (let k = 0; k < BISECTIONS && distance(best, center) < (1 - 1e-7) * radius; k++) {
      const middle = Math.sqrt(inside * outside);
      const candidate = project(addScaled(center, middle, ray));
      if (distance(candidate, center) <= radius) [inside, best] = [middle, candidate];
      else outside = middle;
    }
    return best;
  };
}

/** Projected gradients with spectral step lengths, and an exact search along each segment. */
function descend(model: Quadratic, start: Point, project: Projection, radius: number): Point {
  let x = start;
  let length = Infinity;
  for (let k = 0; k < MAX_DESCENTS; k++) {
    const gradient = gradientAt(model, x);
    length = Math.min(length, (FARTHEST * radius) / norm(gradient));
    if (!(length < Infinity)) break;
    const segment = subtract(project(addScaled(x, -length, gradient)), x);
    const slope = dot(gradient, segment);
    if (!(slope < 0) || norm(segment) <= 1e-6 * distance(x, model.center)) break;
    const curvature = quadraticForm(model.hessian, segment);
    x = addScaled(x, curvature > -slope ? -slope / curvature : 1, segment);
    length = curvature > 0 ? dot(segment, segment) / curvature : Infinity;
  }
  return x;
}
