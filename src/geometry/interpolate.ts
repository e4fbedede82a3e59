import { factorPivotedQr, solvePivotedQr } from '../kernels/qr.js';
import { type Ball, countTerms, toUnitBall } from '../models/quadratic/basis.js';
import {
  derivativesOf,
  type Monomial,
  monomialAt,
  monomials,
} from '../models/quadratic/monomials.js';
import { column, identity, type Matrix, matrixFromRows } from '../numerics/matrix.js';
import { maxNorm } from '../numerics/vector.js';
import { checkArgument, checkLimit, invalidArgument } from '../validation/arguments.js';
import { checkNumbers } from '../validation/values.js';
import { ballOf, checkPoints, degreeOf, type Points } from './sample-set.js';

export interface Polynomial {
  readonly degree: number;
  value(x: ArrayLike<number>): number;
  gradient(x: ArrayLike<number>): number[];
  hessian(x: ArrayLike<number>): number[][];
}

/** Beyond this, monomials are dependent to working precision on most sets. */
const MAX_DEGREE = 16;

/** The polynomial through the values. Its degree follows from the number of points. */
export function interpolate(points: Points, values: ArrayLike<number>): Polynomial {
  const set = checkPoints(points);
  const data = checkArgument(() => checkNumbers('values', values, {}, set.length));
  return solve(set, { rows: set.length, columns: 1, data: Float64Array.from(data) })[0];
}

/** Polynomial i is 1 at point i, and 0 at the others. */
export function lagrangePolynomials(points: Points): Polynomial[] {
  const set = checkPoints(points);
  degreeOf(set);
  return solve(set, identity(set.length));
}

/** One polynomial for each column of values. */
function solve(points: readonly Float64Array[], values: Matrix): Polynomial[] {
  const degree = degreeOf(points);
  checkLimit(
    points.length,
    'points',
    countTerms(points[0].length, MAX_DEGREE),
    'Use a lower degree.',
  );
  const ball = ballOf(points);
  const basis = monomials(ball.center.length, degree);
  const unitPoints = points.map((x) => toUnitBall(x, ball));
  // Each term is scaled to the same height, so that variables of unlike sizes do not hide the rank.
  const terms = basis.map((monomial) =>
    Float64Array.from(unitPoints, (z) => monomialAt(monomial, z)),
  );
  const heights = terms.map((term) => maxNorm(term) || 1);
  const rows = points.map((_, i) => terms.map((term, k) => term[i] / heights[k]));
  const qr = factorPivotedQr(matrixFromRows(rows));
  if (qr.rank < points.length) {
    throw invalidArgument(
      `The points are not poised: they fix only ${qr.rank} of the ${points.length} terms of degree ${degree}. Move some, as repairSet does.`,
    );
  }
  const solutions = solvePivotedQr(qr, values);
  return Array.from({ length: values.columns }, (_, j) => {
    const coefficients = column(solutions, j).map((entry, k) => entry / heights[k]);
    return { degree, ...polynomialOf(coefficients, basis, ball) };
  });
}

function polynomialOf(
  coefficients: Float64Array,
  basis: readonly Monomial[],
  ball: Ball,
): Omit<Polynomial, 'degree'> {
  const { center, radius } = ball;
  const zeros = (): number[] => Array.from(center, () => 0);
  const toUnit = (x: ArrayLike<number>): Float64Array =>
    toUnitBall(
      Float64Array.from(checkArgument(() => checkNumbers('x', x, {}, center.length))),
      ball,
    );
  return {
    value(x) {
      const z = toUnit(x);
      return basis.reduce((sum, monomial, k) => sum + coefficients[k] * monomialAt(monomial, z), 0);
    },
    gradient(x) {
      const z = toUnit(x);
      const gradient = zeros();
      basis.forEach((monomial, k) => {
        for (const [i, first] of derivativesOf(monomial))
          gradient[i] += (coefficients[k] * monomialAt(first, z)) / radius;
      });
      return gradient;
    },
    hessian(x) {
      const z = toUnit(x);
      const hessian = zeros().map(zeros);
      basis.forEach((monomial, k) => {
        for (const [i, first] of derivativesOf(monomial))
          for (const [j, second] of derivativesOf(first))
            hessian[i][j] += (coefficients[k] * monomialAt(second, z)) / radius / radius;
      });
      return hessian;
    },
  };
}
