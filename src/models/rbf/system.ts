import { DEPENDENT_TAIL, RbfFactors, type Ridge, solveRbfOnce } from '../../kernels/rbf-system.js';
import type { Matrix } from '../../numerics/matrix.js';
import { maxNorm } from '../../numerics/vector.js';
import { placeBasis, type RadialBasis } from './basis.js';
import { RbfModel } from './model.js';

/** The diagonal of A⁻¹ is a sum of squares, so this share of it is rounding error. */
const SQUARED_ROUNDING = 1e-26;

/** The least ridge, relative to Φ, that rounding errors in a system of `count` points cannot undo. */
export function leastNugget(count: number): number {
  return 4 * (10 + count) * Number.EPSILON;
}

/** One fit that keeps no factors. Gives `undefined` where `RbfSystem.factor` would. */
export function solveRbf(
  points: Matrix,
  values: Float64Array,
  basis: RadialBasis,
  ridge: Ridge = 0,
): RbfModel | undefined {
  const centres = placeBasis(basis, points);
  const solution = solveRbfOnce(centres, values, ridge);
  return solution && new RbfModel(centres, solution.coefficients);
}

/**
 * The factored system A = [Φ + ridge, P; Pᵀ, 0] on a set of points. Without a ridge its models
 * interpolate. With one, they miss value j by ridge[j]·weights[j].
 */
export class RbfSystem {
  private inverseDiagonal: Float64Array | undefined;

  private constructor(
    private readonly factors: RbfFactors,
    /** As a share of the largest entry of Φ. Near 1e-16 times the count, few digits are left. */
    readonly smallestPivot: number,
    /** What `factorSafely` added to the ridge, as a share of the largest entry of Φ. */
    readonly nugget: number,
  ) {}

  /** Gives `undefined` if the points do not determine the tail, or A is singular to rounding. */
  static factor(points: Matrix, basis: RadialBasis, ridge: Ridge = 0): RbfSystem | undefined {
    const factors = new RbfFactors(placeBasis(basis, points));
    const pivot = factors.factor(ridge, 0);
    return pivot > 0 ? new RbfSystem(factors, pivot, 0) : undefined;
  }

  /** Raises the ridge as far as it must. Finite points fail only by not determining the tail. */
  static factorSafely(points: Matrix, basis: RadialBasis, ridge: Ridge = 0): RbfSystem | undefined {
    const factors = new RbfFactors(placeBasis(basis, points));
    for (let nugget = 0; nugget < 1; nugget = 10 * nugget || leastNugget(points.rows)) {
      const pivot = factors.factor(ridge, nugget);
      if (pivot === DEPENDENT_TAIL) break;
      if (pivot > 0) return new RbfSystem(factors, pivot, nugget);
    }
    return undefined;
  }

  fit(values: Float64Array): RbfModel {
    return new RbfModel(this.factors.centres, this.factors.solve(values));
  }

  /**
   * Each value less its prediction from all the others (Rippa, 1999), for a model from `fit`. It is
   * NaN at a point without which the others do not determine the tail.
   */
  leaveOneOut(model: RbfModel): Float64Array {
    const diagonal = (this.inverseDiagonal ??= this.factors.inverseDiagonal());
    const noise = SQUARED_ROUNDING * maxNorm(diagonal);
    return model.weights.map((weight, j) => (diagonal[j] > noise ? weight / diagonal[j] : NaN));
  }

  /** φ(0) − wᵀ·A⁻¹·w, where w holds the basis functions at x: how little the points say about x. */
  power(x: Float64Array, gradient?: Float64Array): number {
    return Math.max(0, this.factors.power(x, gradient));
  }

  powers(points: Matrix, out?: Float64Array): Float64Array {
    const powers = this.factors.powers(points, out);
    for (let i = 0; i < points.rows; i++) powers[i] = Math.max(0, powers[i]);
    return powers;
  }

  /** The matrix that takes values to weights: the leading block of A⁻¹. */
  inverseBlock(): Matrix {
    return this.factors.inverseBlock();
  }
}
