// Quadratics through or near given values. `values` is a vector, which gives one quadratic, or a
// matrix with a row per point, which gives one for each column from a single factorization. The
// identity matrix gives the fit's Lagrange polynomials.
import { factorLu, solveLu } from '../../kernels/lu.js';
import { multiply, transpose } from '../../kernels/products.js';
import { nullSpace, rankTolerance, solveLeastSquares } from '../../kernels/qr.js';
import type { Sides } from '../../kernels/triangular.js';
import { column, copyMatrix, createMatrix, type Matrix, row } from '../../numerics/matrix.js';
import { maxNorm, scale, subtract } from '../../numerics/vector.js';
import { type Ball, basisMatrix, countTerms, fromCoefficients } from './basis.js';
import type { Quadratic } from './quadratic.js';

export type Fitted<Values extends Sides> = Values extends Float64Array ? Quadratic : Quadratic[];

export interface LeastSquaresOptions {
  /** How many leading terms of the natural basis to use. Default: all. */
  readonly terms?: number;
  /** Of the squared residuals, one per point. */
  readonly weights?: Float64Array;
  /** The relative size below which a pivot counts as zero. */
  readonly tolerance?: number;
}

/**
 * Interpolates with as many leading terms of the natural basis as there are points: a linear
 * function for n + 1. Undefined if the points do not determine those terms.
 */
export function fitInterpolation<Values extends Sides>(
  points: readonly Float64Array[],
  values: Values,
  ball: Ball,
): Fitted<Values> | undefined {
  const lu = factorLu(basisMatrix(points, ball, points.length));
  return lu.singular ? undefined : toQuadratics(solveLu(lu, asMatrix(values)), values, ball);
}

/**
 * The least-squares fit, for any number of points. Where several fit equally well, the one with the
 * shortest coefficients in the ball's coordinates. The constant is one of those, so subtract the
 * value at the center first if the fit should not depend on the offset of the values.
 */
export function fitLeastSquares<Values extends Sides>(
  points: readonly Float64Array[],
  values: Values,
  ball: Ball,
  { terms, weights, tolerance }: LeastSquaresOptions = {},
): Fitted<Values> {
  const matrix = basisMatrix(points, ball, terms);
  const sides = copyMatrix(asMatrix(values));
  weights?.forEach((weight, i) => {
    for (const entries of [row(matrix, i), row(sides, i)]) {
      scale(entries, Math.sqrt(weight), entries);
    }
  });
  return toQuadratics(solveLeastSquares(matrix, sides, tolerance), values, ball);
}

/**
 * The interpolant whose Hessian has the least Frobenius norm, or the least-squares fit of that kind
 * if there is none. The linear terms are projected out, which avoids the squared condition number
 * of the KKT system.
 */
export function fitLeastFrobenius<Values extends Sides>(
  points: readonly Float64Array[],
  values: Values,
  ball: Ball,
  tolerance?: number,
): Fitted<Values> {
  const n = ball.center.length;
  const sides = asMatrix(values);
  const linear = basisMatrix(points, ball, n + 1);
  // The norm counts each cross term twice, so its coefficient is weighted by √2.
  const factors = new Float64Array(countTerms(n)).fill(1, n + 1).fill(Math.SQRT1_2, 2 * n + 1);
  const curved = basisMatrix(points, ball);
  for (let k = 0; k < curved.data.length; k++) curved.data[k] *= factors[k % factors.length];

  const annihilator = nullSpace(transpose(linear), tolerance);
  const reduced = multiply(annihilator, curved);
  // A pivot is judged against the matrix before projection, which may leave only rounding error.
  const cutoff =
    ((tolerance ?? rankTolerance(curved)) * maxNorm(curved.data)) / maxNorm(reduced.data);
  const coefficients =
    cutoff < 1
      ? solveLeastSquares(reduced, multiply(annihilator, sides), cutoff)
      : createMatrix(factors.length, sides.columns);

  const rest = multiply(curved, coefficients);
  subtract(sides.data.subarray(0, rest.data.length), rest.data, rest.data);
  factors.forEach((factor, k) => scale(row(coefficients, k), factor, row(coefficients, k)));
  coefficients.data.set(solveLeastSquares(linear, rest, tolerance).data);
  return toQuadratics(coefficients, values, ball);
}

function asMatrix(values: Sides): Matrix {
  return values instanceof Float64Array
    ? { rows: values.length, columns: 1, data: values }
    : values;
}

function toQuadratics<Values extends Sides>(
  coefficients: Matrix,
  values: Values,
  ball: Ball,
): Fitted<Values> {
  const models = Array.from({ length: coefficients.columns }, (_, j) =>
    fromCoefficients(column(coefficients, j), ball),
  );
  return (values instanceof Float64Array ? models[0] : models) as Fitted<Values>;
}
