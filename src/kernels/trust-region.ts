// Steps that lower the quadratic gᵀs + ½sᵀHs, for any symmetric H. Data that is not finite gives
// the zero step, or the last sound one.
import type { Matrix } from '../numerics/matrix.js';
import { clampToBox } from '../numerics/vector.js';
import { begin, doubles, read, stage } from './memory.js';
import { readVector } from './staging.js';

export interface Step {
  readonly step: Float64Array;
  /** Minus the quadratic at the step. */
  readonly decrease: number;
}

export interface BallStep extends Step {
  /** The λ ≥ 0 for which (H + λI)s = −g and H + λI is positive semidefinite. */
  readonly multiplier: number;
}

/** The global minimiser over ‖s‖ ≤ radius, in the hard case too. */
export function solveBallProblem(
  gradient: Float64Array,
  hessian: Matrix,
  radius: number,
): BallStep {
  const n = gradient.length;
  const kernels = begin();
  const output = kernels.reserve(n + 2);
  kernels.solveBallProblem(n, stage(gradient), stage(hessian.data, n * n), radius, output);
  return readBallStep(output, n);
}

/** The same in the basis of H's eigenvectors. The eigenvalues may come in any order. */
export function solveDiagonalBallProblem(
  gradient: Float64Array,
  eigenvalues: Float64Array,
  radius: number,
): BallStep {
  const n = gradient.length;
  const kernels = begin();
  const output = kernels.reserve(n + 2);
  kernels.solveDiagonalBallProblem(n, stage(gradient), stage(eigenvalues), radius, output);
  return readBallStep(output, n);
}

/**
 * A step in the ball by Moré and Sorensen's method, which needs a few Cholesky factorizations. It
 * gains all but about 4 · `tolerance` of the greatest decrease.
 */
export function approximateBallProblem(
  gradient: Float64Array,
  hessian: Matrix,
  radius: number,
  tolerance: number,
): Float64Array {
  const n = gradient.length;
  const kernels = begin();
  const step = kernels.reserve(n);
  kernels.approximateBallProblem(
    n,
    stage(gradient),
    stage(hessian.data, n * n),
    radius,
    tolerance,
    step,
  );
  return read(step, new Float64Array(n));
}

/**
 * An approximate minimiser over ‖s‖ ≤ radius and lower ≤ s ≤ upper, which must hold at s = 0:
 * truncated conjugate gradients, then rotations on the sphere (Powell's TRSBOX). It stops when the
 * next move promises under `tolerance` of the decrease so far. It cannot leave a point where g = 0.
 */
export function solveBallInBox(
  gradient: Float64Array,
  hessian: Matrix,
  radius: number,
  lower: Float64Array,
  upper: Float64Array,
  tolerance: number = 0.01,
): Step {
  const n = gradient.length;
  const kernels = begin();
  const step = kernels.reserve(n);
  const decrease = kernels.solveBallInBox(
    n,
    stage(gradient),
    stage(hessian.data, n * n),
    radius,
    stage(lower),
    stage(upper),
    tolerance,
    step,
  );
  return { step: readInBox(step, lower, upper), decrease };
}

/**
 * A stationary point over lower ≤ s ≤ upper, by descent from s = 0, which must lie in the box. It
 * is the minimiser if H is positive semidefinite. An unbounded descent ends at a distant point.
 */
export function minimizeQuadraticInBox(
  gradient: Float64Array,
  hessian: Matrix,
  lower: Float64Array,
  upper: Float64Array,
): Step {
  const n = gradient.length;
  const kernels = begin();
  const step = kernels.reserve(n);
  const decrease = kernels.minimizeQuadraticInBox(
    n,
    stage(gradient),
    stage(hessian.data, n * n),
    stage(lower),
    stage(upper),
    step,
  );
  return { step: readInBox(step, lower, upper), decrease };
}

function readBallStep(address: number, n: number): BallStep {
  const summary = (address >> 3) + n;
  const step = readVector(address, n);
  return { step, decrease: doubles()[summary], multiplier: doubles()[summary + 1] };
}

/** The kernels' change of units is exact, except for a bound that underflows. */
function readInBox(address: number, lower: Float64Array, upper: Float64Array): Float64Array {
  const step = readVector(address, lower.length);
  return clampToBox(step, lower, upper, step);
}
