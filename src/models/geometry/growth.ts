// The bound (5.1) of Conn, Scheinberg and Vicente (2008): ‖M⁻¹‖ ≤ growth / (the least pivot).
import { multiplyByTransposed, transpose } from '../../kernels/products.js';
import { factorQr, formR } from '../../kernels/qr.js';
import { singularValues } from '../../kernels/svd.js';
import { type Matrix, matrixFromRows, row } from '../../numerics/matrix.js';
import { scale } from '../../numerics/vector.js';
import { elimination } from './pivoting.js';
import { conditioningOf } from './poisedness.js';

export interface Growth {
  /** The magnitudes of the diagonal D. */
  readonly pivots: number[];
  readonly growth: number;
}

/** ‖L⁻¹‖·‖U⁻¹‖ for M = L·D·U, with the rows of M taken in order. */
export function eliminationGrowth(matrix: Matrix): Growth {
  const factorization = elimination(matrix.rows);
  const polynomials = Array.from({ length: matrix.rows }, (_, k) => {
    const polynomial = factorization.pivotPolynomials()[0].slice();
    factorization.accept(row(matrix, k));
    return polynomial;
  });
  // The pivot polynomials are the columns of U⁻¹, so their values at the points are L·D.
  const inverse = matrixFromRows(polynomials);
  const { pivots, growth } = triangularGrowth(multiplyByTransposed(inverse, matrix));
  return { pivots, growth: growth * singularValues(inverse)[0] };
}

/** ‖R̄⁻¹‖ for Mᵀ = Q·D·R̄. */
export function orthogonalGrowth(matrix: Matrix): Growth {
  return triangularGrowth(formR(factorQr(transpose(matrix))));
}

/** Divides each row by its diagonal entry, in place. */
function triangularGrowth(triangle: Matrix): Growth {
  const pivots = Array.from({ length: triangle.rows }, (_, k) => Math.abs(row(triangle, k)[k]));
  pivots.forEach((pivot, k) => scale(row(triangle, k), 1 / pivot, row(triangle, k)));
  return { pivots, growth: conditioningOf(triangle).inverseNorm };
}
