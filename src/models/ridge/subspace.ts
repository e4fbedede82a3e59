// Finds the subspace of a ridge function by variable projection, with Gauss–Newton steps on the
// Grassmann manifold (Hokanson and Constantine, 2018).
import { cos, sin } from '../../kernels/elementary.js';
import {
  multiply,
  multiplyByTransposed,
  multiplyTransposed,
  multiplyTransposedVector,
  multiplyVector,
  transpose,
} from '../../kernels/products.js';
import {
  factorPivotedQr,
  factorQr,
  formThinQ,
  type PivotedQr,
  solveLeastSquares,
  solvePivotedQr,
} from '../../kernels/qr.js';
import { decomposeSingular } from '../../kernels/svd.js';
import { createMatrix, type Matrix, matrixFromRows, row } from '../../numerics/matrix.js';
import { addScaled, dot, norm, scale, subtract } from '../../numerics/vector.js';
import { fromCoefficients } from '../quadratic/basis.js';
import { gradientAt } from '../quadratic/quadratic.js';
import { designMatrix } from './ridge.js';

const MOST_ITERATIONS = 20;
const MOST_HALVINGS = 20;
const SUFFICIENT_DECREASE = 1e-4;
/** The search ends when a step lowers the residual by less than this share. */
const STAGNATION = 1e-3;
/** Residuals and pivots below this share of the largest are rounding error. */
const NOISE = 1e-10;

/** The best quadratic on one subspace. */
interface Fit {
  readonly subspace: Matrix;
  readonly projected: Matrix;
  readonly design: Matrix;
  readonly qr: PivotedQr;
  readonly coefficients: Float64Array;
  readonly residuals: Float64Array;
}

/** Orthonormal rows, the first k of which span the first k vectors. Dependent ones are replaced. */
export function orthonormalize(vectors: readonly Float64Array[]): Matrix {
  return transpose(formThinQ(factorQr(transpose(matrixFromRows(vectors)))));
}

/** The subspace near `start` on which a quadratic fits the values best. Its rows are orthonormal. */
export function fitSubspace(points: Matrix, values: Float64Array, start: Matrix): Matrix {
  const fitOn = (subspace: Matrix): Fit => {
    const projected = multiplyByTransposed(points, subspace);
    const design = designMatrix(projected);
    const qr = factorPivotedQr(design, NOISE);
    const coefficients = solvePivotedQr(qr, values);
    const residuals = subtract(values, multiplyVector(design, coefficients));
    return { subspace, projected, design, qr, coefficients, residuals };
  };

  let fit = fitOn(start);
  for (let k = 0; k < MOST_ITERATIONS && norm(fit.residuals) > NOISE * norm(values); k++) {
    const before = norm(fit.residuals);
    const { direction, slope } = searchDirection(points, fit);
    const along = geodesic(fit.subspace, direction);
    for (let halvings = 0, t = 1; halvings < MOST_HALVINGS; halvings++, t /= 2) {
      const next = fitOn(along(t));
      if (
        !(dot(next.residuals, next.residuals) <= before * before - SUFFICIENT_DECREASE * t * slope)
      )
        continue;
      fit = next;
      break;
    }
    if (!(norm(fit.residuals) < (1 - STAGNATION) * before)) break;
  }
  return fit.subspace;
}

/** The shortest Gauss–Newton step, or else the gradient, and the rate at which ½‖r‖² falls along it. */
function searchDirection(points: Matrix, fit: Fit): { direction: Matrix; slope: number } {
  const { subspace, projected, design, qr, coefficients, residuals } = fit;
  const { rows: d, columns: n } = subspace;
  const profile = fromCoefficients(coefficients, { center: new Float64Array(d), radius: 1 });
  // Taking the points across U makes every direction below a tangent of the manifold.
  const across = difference(points, multiply(projected, subspace));
  const derivatives = createMatrix(points.rows, d * n);
  for (let i = 0; i < points.rows; i++) {
    gradientAt(profile, row(projected, i)).forEach((slope, k) =>
      derivatives.data.set(scale(row(across, i), slope), (i * d + k) * n),
    );
  }
  const jacobian = difference(derivatives, multiply(design, solvePivotedQr(qr, derivatives)));
  const downhill = multiplyTransposedVector(jacobian, residuals);
  const step = solveLeastSquares(jacobian, residuals, NOISE);
  const data = dot(step, downhill) > 0 ? step : downhill;
  return { direction: { rows: d, columns: n, data }, slope: dot(data, downhill) };
}

/** With the direction Y·S·Wᵀ, this is U(t) = (U·W·cos St + Y·sin St)·Wᵀ. */
function geodesic(subspace: Matrix, direction: Matrix): (t: number) => Matrix {
  const { values, left, right } = decomposeSingular(direction);
  const turned = multiply(left, subspace);
  return (t) => {
    const rows = Array.from(values, (speed, k) =>
      addScaled(scale(row(turned, k), cos(speed * t)), sin(speed * t), row(right, k)),
    );
    const moved = multiplyTransposed(left, matrixFromRows(rows));
    return orthonormalize(rows.map((_, k) => row(moved, k)));
  };
}

function difference(a: Matrix, b: Matrix): Matrix {
  return { ...b, data: subtract(a.data, b.data, b.data) };
}
