// A quadratic in a few linear combinations y = Uᵀ·s of the variables, and its extremes on a box.
import {
  multiply,
  multiplyByTransposed,
  multiplyTransposed,
  multiplyTransposedVector,
  multiplyVector,
} from '../../kernels/products.js';
import { solveLeastSquares } from '../../kernels/qr.js';
import { solveBallInBox } from '../../kernels/trust-region.js';
import { createMatrix, type Matrix, row } from '../../numerics/matrix.js';
import {
  add,
  clamp,
  clampToBox,
  distance,
  dot,
  indexOfMinimum,
  scale,
  subtract,
} from '../../numerics/vector.js';
import { countTerms, fromCoefficients, naturalBasis } from '../quadratic/basis.js';
import { changeAlong, gradientAt, type Quadratic } from '../quadratic/quadratic.js';

/** It holds 0. */
export interface Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** Row i holds the natural quadratic basis at row i of `projected`. */
export function designMatrix(projected: Matrix): Matrix {
  const design = createMatrix(projected.rows, countTerms(projected.columns));
  for (let i = 0; i < projected.rows; i++) naturalBasis(row(projected, i), row(design, i));
  return design;
}

/** The corner at which direction·s is greatest. A variable that plays no part stays at 0. */
export function farthestCorner(direction: Float64Array, { lower, upper }: Box): Float64Array {
  return direction.map((entry, i) => (entry > 0 ? upper[i] : entry < 0 ? lower[i] : 0));
}

/** The shortest s in the box with direction·s = target, which is clamp(t·direction) for some t. */
export function lift(direction: Float64Array, target: number, box: Box): Float64Array {
  const step = new Float64Array(direction.length);
  // Newton's method on a concave, piecewise linear function: each pass pins at least one variable.
  for (let pass = 0, t = 0; pass <= step.length; pass++) {
    const isFree = (entry: number, i: number): boolean => step[i] === t * entry;
    const slope = direction.reduce(
      (total, entry, i) => total + (isFree(entry, i) ? entry * entry : 0),
      0,
    );
    const change = (target - dot(direction, step)) / slope;
    if (!(Math.abs(change) > Number.EPSILON * Math.abs(t) && Number.isFinite(change))) break;
    t += change;
    clampToBox(scale(direction, t, step), box.lower, box.upper, step);
  }
  return step;
}

export class Ridge {
  private readonly profile: Quadratic;

  /** The rows of `subspace` are the orthonormal columns of U. `coefficients` are in the natural basis. */
  constructor(
    private readonly subspace: Matrix,
    private readonly coefficients: Float64Array,
  ) {
    this.profile = fromCoefficients(coefficients, {
      center: new Float64Array(subspace.rows),
      radius: 1,
    });
  }

  /** By least squares, which interpolates (d + 1)(d + 2)/2 well-placed points. */
  static fit(subspace: Matrix, points: Matrix, values: Float64Array): Ridge {
    const design = designMatrix(multiplyByTransposed(points, subspace));
    return new Ridge(subspace, solveLeastSquares(design, values));
  }

  /** The value at s less that at 0. */
  change(s: Float64Array): number {
    return changeAlong(this.profile, multiplyVector(this.subspace, s));
  }

  /** A minimiser on the box. The model is flat across U, so it takes a short one. */
  minimize(box: Box): Float64Array {
    if (this.subspace.rows > 1) return this.descend(new Float64Array(box.lower.length), box);
    const steps = this.extremesOnLine(box);
    return steps[indexOfMinimum(steps.map((step) => this.change(step)))];
  }

  /** Points among which are the greatest and the least on the box; for d > 1, local ones. */
  extremes(box: Box): Float64Array[] {
    if (this.subspace.rows === 1) return this.extremesOnLine(box);
    const negated = new Ridge(this.subspace, scale(this.coefficients, -1));
    const starts = Array.from({ length: 2 * this.subspace.rows }, (_, k) =>
      farthestCorner(scale(row(this.subspace, k >> 1), k % 2 ? -1 : 1), box),
    );
    return starts.flatMap((start) => [this.descend(start, box), negated.descend(start, box)]);
  }

  /** The vertex of the parabola, and the ends of the interval that the box projects to. */
  private extremesOnLine(box: Box): Float64Array[] {
    const direction = row(this.subspace, 0);
    const ends = [1, -1].map((sign) => farthestCorner(scale(direction, sign), box));
    const vertex = -this.profile.gradient[0] / this.profile.hessian.data[0] || 0;
    const target = clamp(vertex, dot(direction, ends[1]), dot(direction, ends[0]));
    return [lift(direction, target, box), ...ends];
  }

  /** Conjugate gradients, whose steps stay in the span of U until they meet a bound. */
  private descend(start: Float64Array, { lower, upper }: Box): Float64Array {
    const { subspace, profile } = this;
    const { step } = solveBallInBox(
      multiplyTransposedVector(subspace, gradientAt(profile, multiplyVector(subspace, start))),
      multiplyTransposed(subspace, multiply(profile.hessian, subspace)),
      2 * distance(lower, upper),
      subtract(lower, start),
      subtract(upper, start),
      1e-8,
    );
    return add(start, step);
  }
}
