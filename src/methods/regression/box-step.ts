import { solveBallInBox, solveBallProblem } from '../../kernels/trust-region.js';
import { changeAlong, type Quadratic } from '../../models/quadratic/quadratic.js';
import { clampToBox, isInBox, subtract } from '../../numerics/vector.js';
import type { Box } from '../../validation/box.js';

/** The step from the model's center to its minimum on a ball: exact, unless the box cuts that off. */
export function stepInBox(model: Quadratic, radius: number, box: Box): Float64Array {
  const { center, gradient, hessian } = model;
  const [lower, upper] = [subtract(box.lower, center), subtract(box.upper, center)];
  const { step } = solveBallProblem(gradient, hessian, radius);
  if (isInBox(step, lower, upper)) return step;
  const clipped = clampToBox(step, lower, upper);
  const descent = solveBallInBox(gradient, hessian, radius, lower, upper, 1e-6);
  return -changeAlong(model, clipped) > descent.decrease ? clipped : descent.step;
}
