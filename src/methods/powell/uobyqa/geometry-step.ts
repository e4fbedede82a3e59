// A step at which a Lagrange function is large, in O(n²) operations: (3.38) to (3.41).
import { multiplyVector } from '../../../kernels/products.js';
import { changeAlong, type Quadratic } from '../../../models/quadratic/quadratic.js';
import { type Matrix, row } from '../../../numerics/matrix.js';
import { addScaled, dot, indexOfMaximum, norm, scale, subtract } from '../../../numerics/vector.js';
import type { Domain, Point } from '../../contract.js';
import { descendInBox, staysInBox } from '../box-steps.js';

/** Half of the eight angles, as cosine and sine. The others are their opposites. */
const ANGLES = [
  [1, 0],
  [0, 1],
  [Math.SQRT1_2, Math.SQRT1_2],
  [Math.SQRT1_2, -Math.SQRT1_2],
];
/** The sine of the angle below which two vectors span no plane. */
const PARALLEL = 1e-6;

/** `point` is the one at which the function is 1. */
export function findGeometryStep(
  domain: Domain,
  lagrange: Quadratic,
  point: Point,
  radius: number,
): Float64Array {
  const step = largestAt(lagrange, stepsInBall(lagrange, radius));
  const { center, gradient, hessian } = lagrange;
  if (staysInBox(domain, center, step)) return step;

  const negated = {
    ...lagrange,
    gradient: scale(gradient, -1),
    hessian: { ...hessian, data: scale(hessian.data, -1) },
  };
  const towards = subtract(point, center);
  return largestAt(lagrange, [
    scale(towards, Math.min(0.5, radius / norm(towards))),
    descendInBox(domain, lagrange, radius),
    descendInBox(domain, negated, radius),
  ]);
}

function largestAt(lagrange: Quadratic, steps: readonly Float64Array[]): Float64Array {
  return steps[indexOfMaximum(steps.map((step) => Math.abs(changeAlong(lagrange, step))))];
}

/** Eight steps in the plane of the gradient and a nearly dominant eigenvector. */
function stepsInBall({ gradient, hessian }: Quadratic, radius: number): Float64Array[] {
  const rows = Array.from(gradient, (_, i) => row(hessian, i));
  const longest = rows[indexOfMaximum(rows.map(norm))];
  const seed = norm(longest) > 0 ? longest : gradient;
  const [dominant] = principalAxes(
    hessian,
    seed,
    multiplyVector(hessian, scale(seed, 1 / norm(seed))),
  );
  const [u, v] = principalAxes(hessian, dominant, gradient);
  const angles = v ? ANGLES : ANGLES.slice(0, 1);
  return angles.flatMap(([cosine, sine]) => {
    const step = addScaled(scale(u, radius * cosine), radius * sine, v ?? u);
    return [step, scale(step, -1)];
  });
}

/**
 * Orthonormal and G-conjugate vectors that span the plane of a and b, the more curved first.
 * There is only one if b adds nothing to a.
 */
function principalAxes(
  hessian: Matrix,
  a: Float64Array,
  b: Float64Array,
): [Float64Array, Float64Array?] {
  const t = scale(a, 1 / norm(a));
  const v = addScaled(b, -dot(b, t), t);
  if (!(norm(v) > PARALLEL * norm(b))) return [t];
  scale(v, 1 / norm(v), v);
  const bentT = multiplyVector(hessian, t);
  const [tt, tv, vv] = [dot(t, bentT), dot(v, bentT), dot(v, multiplyVector(hessian, v))];
  // The Jacobi rotation, for which tan 2θ = 2tv / (tt − vv).
  const cotangent = (tt - vv) / (2 * tv);
  const root = Math.sqrt(1 + cotangent * cotangent);
  const tangent = tv === 0 ? 0 : 1 / (cotangent + (cotangent < 0 ? -root : root));
  const cosine = 1 / Math.sqrt(1 + tangent * tangent);
  const first = scale(addScaled(t, tangent, v), cosine);
  const second = scale(addScaled(v, -tangent, t), cosine);
  return Math.abs(tt + tangent * tv) >= Math.abs(vv - tangent * tv)
    ? [first, second]
    : [second, first];
}
