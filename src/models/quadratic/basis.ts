// The natural basis of the quadratics, in the order 1, xᵢ, ½xᵢ², then xᵢxⱼ for i < j, row by row.
// Its first n + 1 terms span the linear functions, and its first 2n + 1 the separable quadratics.
import { createMatrix, type Matrix, row } from '../../numerics/matrix.js';
import { distance } from '../../numerics/vector.js';
import type { Quadratic } from './quadratic.js';

/** The coordinates (x − center) / radius, in which a basis is evaluated. */
export interface Ball {
  readonly center: Float64Array;
  readonly radius: number;
}

/** The number of monomials of at most this degree: C(dimension + degree, degree). */
export function countTerms(dimension: number, degree: number = 2): number {
  let count = 1;
  for (let k = 1; k <= degree; k++) count = (count * (dimension + k)) / k;
  return count;
}

/** The least ball about `center` that holds the points. Its radius is 1 if they all lie there. */
export function enclosingBall(points: readonly Float64Array[], center: Float64Array): Ball {
  const radius = points.reduce((most, point) => Math.max(most, distance(point, center)), 0);
  return { center, radius: radius || 1 };
}

export function toUnitBall(x: Float64Array, { center, radius }: Ball): Float64Array {
  const z = new Float64Array(x.length);
  for (let i = 0; i < z.length; i++) z[i] = (x[i] - center[i]) / radius;
  return z;
}

/** The terms at z, as many as `out` holds. */
export function naturalBasis(
  z: Float64Array,
  out: Float64Array = new Float64Array(countTerms(z.length)),
): Float64Array {
  const n = z.length;
  let k = 0;
  out[k++] = 1;
  for (let i = 0; i < n && k < out.length; i++) out[k++] = z[i];
  for (let i = 0; i < n && k < out.length; i++) out[k++] = (z[i] * z[i]) / 2;
  for (let i = 0; i < n; i++) {
    for (let j = i + 1; j < n && k < out.length; j++) out[k++] = z[i] * z[j];
  }
  return out;
}

/** Row i holds the first `terms` terms at point i, in the ball's coordinates. */
export function basisMatrix(
  points: readonly Float64Array[],
  ball: Ball,
  terms: number = countTerms(ball.center.length),
): Matrix {
  const matrix = createMatrix(points.length, terms);
  points.forEach((point, i) => naturalBasis(toUnitBall(point, ball), row(matrix, i)));
  return matrix;
}

/** The quadratic with these leading coefficients in the ball's coordinates. The rest are zero. */
export function fromCoefficients(coefficients: Float64Array, { center, radius }: Ball): Quadratic {
  const n = center.length;
  const count = coefficients.length;
  const gradient = new Float64Array(n);
  const hessian = createMatrix(n, n);
  const { data } = hessian;
  let k = 1;
  for (let i = 0; i < n && k < count; i++) gradient[i] = coefficients[k++] / radius;
  for (let i = 0; i < n && k < count; i++) data[i * n + i] = coefficients[k++] / radius / radius;
  for (let i = 0; i < n; i++) {
    for (let j = i + 1; j < n && k < count; j++) {
      data[i * n + j] = data[j * n + i] = coefficients[k++] / radius / radius;
    }
  }
  return { center, constant: coefficients[0], gradient, hessian };
}
