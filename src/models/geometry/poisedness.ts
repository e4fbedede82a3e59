// How well a set of points determines a polynomial (Conn, Scheinberg and Vicente, 2008).
import { singularValues } from '../../kernels/svd.js';
import { rankTolerance } from '../../kernels/qr.js';
import { createMatrix, identity, type Matrix, row } from '../../numerics/matrix.js';
import { indexOfMaximum } from '../../numerics/vector.js';
import { type Ball, basisMatrix } from '../quadratic/basis.js';
import { fitInterpolation } from '../quadratic/fit.js';
import type { Quadratic } from '../quadratic/quadratic.js';
import { maximizeMagnitude, type Peak, type Region } from './region.js';

export interface Conditioning {
  /** The spectral norm of the inverse. Infinite if the matrix is singular to working precision. */
  readonly inverseNorm: number;
  readonly condition: number;
}

/** Bounds on the error of the interpolant anywhere in the ball. */
export interface ErrorBounds {
  readonly value: number;
  readonly gradient: number;
  /** Infinite for a linear interpolant. */
  readonly hessian: number;
}

/** ℓᵢ is 1 at point i and 0 at the others. Undefined if the set is not poised. */
export function lagrangePolynomials(
  points: readonly Float64Array[],
  ball: Ball,
): Quadratic[] | undefined {
  return fitInterpolation(points, identity(points.length), ball);
}

/** The greatest of the polynomials on the region. For Lagrange polynomials, its magnitude is Λ. */
export function highestPeak(
  polynomials: readonly Quadratic[],
  region: Region,
): Peak & { readonly index: number } {
  const peaks = polynomials.map((polynomial) => maximizeMagnitude(polynomial, region));
  const index = indexOfMaximum(peaks.map((peak) => peak.magnitude));
  return { ...peaks[index], index };
}

export function conditioningOf(matrix: Matrix): Conditioning {
  const values = singularValues(matrix);
  const least = values[values.length - 1];
  const inverseNorm = least > rankTolerance(matrix) * values[0] ? 1 / least : Infinity;
  return { inverseNorm, condition: inverseNorm < Infinity ? values[0] / least : Infinity };
}

/** ‖M⁻¹‖ for M less its first row and column. The first point is the ball's center. */
export function reducedInverseNorm(points: readonly Float64Array[], ball: Ball): number {
  const others = basisMatrix(points.slice(1), ball, points.length);
  const reduced = createMatrix(others.rows, others.rows);
  for (let i = 0; i < others.rows; i++) row(reduced, i).set(row(others, i).subarray(1));
  return conditioningOf(reduced).inverseNorm;
}

/**
 * Theorems 4.1 and 4.2, for `count` points. `inverseNorm` is `reducedInverseNorm`, or a bound on it,
 * and `lipschitz` is the Lipschitz constant of the derivative of the same order as the degree.
 */
export function interpolationErrorBounds(
  degree: 1 | 2,
  count: number,
  radius: number,
  inverseNorm: number,
  lipschitz: number,
): ErrorBounds {
  if (inverseNorm === Infinity) return { value: Infinity, gradient: Infinity, hessian: Infinity };
  const factor = Math.sqrt(count - 1) * lipschitz * inverseNorm;
  const squared = radius * radius;
  if (degree === 1) {
    const value = (2.5 * factor + lipschitz / 2) * squared;
    return { value, gradient: 2.5 * factor * radius, hessian: Infinity };
  }
  return {
    value: (((6 + 9 * Math.SQRT2) / 4) * factor + lipschitz / 6) * squared * radius,
    gradient: 1.5 * (1 + Math.SQRT2) * factor * squared,
    hessian: 1.5 * Math.SQRT2 * factor * radius,
  };
}
