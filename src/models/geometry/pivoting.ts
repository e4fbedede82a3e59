// Algorithms 5.1 and 5.2 of Conn, Scheinberg and Vicente (2008), over any basis. They differ only in
// how they find polynomials that vanish on the points accepted so far.
import { multiplyTransposedVector, multiplyVector, updateRankOne } from '../../kernels/products.js';
import { column, identity, type Matrix, matrixFromRows, row } from '../../numerics/matrix.js';
import { dot, indexOfMaximum, maxNorm, norm, scale } from '../../numerics/vector.js';

/** Polynomials, as coefficients in the basis, that vanish on every point accepted so far. */
export interface Factorization {
  /** Those that may choose the next point. The largest coefficient of each is at least 1. */
  pivotPolynomials(): Float64Array[];
  /** Accepts the point at which the basis has these values. Returns the new diagonal entry. */
  accept(terms: Float64Array): number;
}

export interface Pivoting {
  /** The values of the basis at a point. The first function is the constant 1. */
  readonly basis: (x: Float64Array) => Float64Array;
  /** The first is the center, which is always kept. There may be too few, or too many. */
  readonly candidates: readonly Float64Array[];
  /** A candidate's pivot is multiplied by its weight, for choosing and for the threshold. */
  readonly weights?: ArrayLike<number>;
  /** A new point is made when no candidate's pivot reaches this. */
  readonly threshold: number;
  /** A point of the region at which the polynomial with these coefficients is large in magnitude. */
  readonly maximize: (coefficients: Float64Array) => Float64Array;
  /** Makes a new point for the last pivot whatever the candidates offer. */
  readonly renewLast?: boolean;
  /** Default: `elimination`. */
  readonly factorization?: (size: number) => Factorization;
}

/** One point for each function of the basis, the center first. */
export interface Selection {
  readonly points: Float64Array[];
  /** For each point, its index among the candidates, or −1 if it is new. */
  readonly sources: number[];
  /** The magnitudes of the diagonal of U or R. Zero where the region allows no better. */
  readonly pivots: number[];
}

export function selectByPivoting(pivoting: Pivoting): Selection {
  const { basis, candidates, threshold, maximize } = pivoting;
  const terms = matrixFromRows(candidates.map((candidate) => basis(candidate)));
  const size = terms.columns;
  const factorization = (pivoting.factorization ?? elimination)(size);
  const weights = Float64Array.from(candidates, (_, i) => pivoting.weights?.[i] ?? 1);
  const selection: Selection = { points: [], sources: [], pivots: [] };

  const accept = (point: Float64Array, source: number): void => {
    selection.points.push(point);
    selection.sources.push(source);
    selection.pivots.push(factorization.accept(source < 0 ? basis(point) : row(terms, source)));
    if (source >= 0) weights[source] = 0;
  };

  accept(candidates[0], 0);
  for (let k = 1; k < size; k++) {
    const polynomials = factorization.pivotPolynomials();
    const renews = pivoting.renewLast && k === size - 1;
    const source = renews ? -1 : bestCandidate(polynomials, terms, weights, threshold);
    if (source >= 0) {
      accept(candidates[source], source);
      continue;
    }
    const points = polynomials.map((polynomial) => maximize(polynomial));
    const heights = points.map((point, i) => Math.abs(dot(polynomials[i], basis(point))));
    const best = indexOfMaximum(heights);
    // A box can put the threshold out of reach. A candidate then stays if it is half as good.
    const isOutOfReach = !renews && heights[best] < threshold;
    const spare = isOutOfReach ? bestCandidate(polynomials, terms, weights, heights[best] / 2) : -1;
    accept(spare >= 0 ? candidates[spare] : points[best], spare);
  }
  return selection;
}

function bestCandidate(
  polynomials: Float64Array[],
  terms: Matrix,
  weights: Float64Array,
  threshold: number,
): number {
  let best = -1;
  let largest = 0;
  for (const polynomial of polynomials) {
    const values = multiplyVector(terms, polynomial);
    for (let i = 0; i < values.length; i++) {
      const pivot = weights[i] * Math.abs(values[i]);
      if (pivot > largest) [best, largest] = [i, pivot];
    }
  }
  return largest >= threshold ? best : -1;
}

/** Gaussian elimination. The rows of `remaining` are the pivot polynomials still to come. */
export function elimination(size: number): Factorization {
  let remaining = identity(size);
  return {
    pivotPolynomials: () => [row(remaining, 0)],
    accept(terms) {
      const values = multiplyVector(remaining, terms);
      const used = row(remaining, 0);
      remaining = withoutFirstRow(remaining);
      if (values[0] !== 0) updateRankOne(remaining, -1 / values[0], values.subarray(1), used);
      return Math.abs(values[0]);
    },
  };
}

/**
 * Householder QR. The rows of `basis` are an orthonormal basis of the null space of the accepted
 * rows. It offers them all, or else the longest column of their projector.
 */
export function orthogonalization(size: number, wholeNullSpace: boolean): Factorization {
  let basis = identity(size);
  const longestColumn = (): Float64Array => {
    const lengths = new Float64Array(size);
    basis.data.forEach((entry, k) => (lengths[k % size] += entry * entry));
    return multiplyTransposedVector(basis, column(basis, indexOfMaximum(lengths)));
  };
  return {
    pivotPolynomials() {
      const vectors = wholeNullSpace
        ? Array.from({ length: basis.rows }, (_, i) => row(basis, i))
        : [longestColumn()];
      return vectors.map((vector) => scale(vector, 1 / maxNorm(vector)));
    },
    accept(terms) {
      const normal = multiplyVector(basis, terms);
      const length = norm(normal);
      if (length > 0) {
        // After this reflection only the first row has a component along the new point.
        scale(normal, 1 / length, normal);
        normal[0] += normal[0] < 0 ? -1 : 1;
        const factor = -1 / Math.abs(normal[0]);
        updateRankOne(basis, factor, normal, multiplyTransposedVector(basis, normal));
      }
      basis = withoutFirstRow(basis);
      return length;
    },
  };
}

function withoutFirstRow({ rows, columns, data }: Matrix): Matrix {
  return { rows: rows - 1, columns, data: data.subarray(columns) };
}
