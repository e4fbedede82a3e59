// The subproblem (16): the minimum of a quadratic on a box that holds the origin.
import { factorCholesky, solveCholesky } from '../../../kernels/cholesky.js';
import { minimizeQuadraticInBox } from '../../../kernels/trust-region.js';
import { changeAlong, gradientAt, type Quadratic } from '../../../models/quadratic/quadratic.js';
import { matrixFromRows, row } from '../../../numerics/matrix.js';
import { indexOfMinimum, isInBox } from '../../../numerics/vector.js';
import type { Box } from '../../../validation/box.js';

/** Up to this many variables, all 3ⁿ faces of the box are compared. */
const MAX_ENUMERATED = 4;

/** Global up to four variables, and beyond that local unless the model is convex. */
export function minimumOnBox(model: Quadratic, { lower, upper }: Box): Float64Array {
  const { gradient, hessian } = model;
  if (gradient.length > MAX_ENUMERATED)
    return minimizeQuadraticInBox(gradient, hessian, lower, upper).step;
  const faces = [...gradient.keys()].reduce<(number | undefined)[][]>(
    (partial, i) =>
      partial.flatMap((face) => [undefined, lower[i], upper[i]].map((side) => [...face, side])),
    [[]],
  );
  const steps = faces
    .flatMap((face) => minimumOnFace(model, face) ?? [])
    .filter((step) => isInBox(step, lower, upper));
  return steps[indexOfMinimum(steps.map((step) => changeAlong(model, step)))];
}

/** `face` holds each variable's bound, or `undefined` where it is free. Undefined if not convex there. */
function minimumOnFace(
  model: Quadratic,
  face: readonly (number | undefined)[],
): Float64Array | undefined {
  const step = Float64Array.from(face, (side) => side ?? 0);
  const free = [...face.keys()].filter((i) => face[i] === undefined);
  if (free.length === 0) return step;
  const { lower } = factorCholesky(
    matrixFromRows(free.map((i) => free.map((j) => row(model.hessian, i)[j]))),
  );
  if (!lower) return undefined;
  const gradient = gradientAt(model, step);
  solveCholesky(
    lower,
    Float64Array.from(free, (i) => -gradient[i]),
  ).forEach((value, k) => (step[free[k]] = value));
  return step;
}
