// Values and derivatives of sums of radial functions with a polynomial tail.
import type { Matrix } from '../numerics/matrix.js';
import { begin, doubles, type KernelExports, read, stage } from './memory.js';
import { readMatrix, readVector, stageMatrix } from './staging.js';

const FAMILIES = { power: 0, 'thin-plate': 1, gaussian: 2 };

/** A conditionally positive definite function φ(r), and the polynomials that go with it. */
export interface RadialBasis {
  /** ±(shape² + r²)^exponent, r²·ln r, or exp(−r²/shape²). */
  readonly family: keyof typeof FAMILIES;
  readonly exponent: number;
  readonly shape: number;
  readonly tail: 'none' | 'constant' | 'linear';
}

/** A basis, placed at centres. */
export interface Centres {
  readonly basis: RadialBasis;
  /** The centres are its columns, so that vector instructions run across them. */
  readonly coordinates: Matrix;
}

/** Where `evaluateRbf` writes. */
export interface RbfOutputs {
  readonly values: Float64Array;
  /** One row per point. */
  readonly gradients?: Float64Array;
  /** The squared distance from each point to its nearest centre. */
  readonly nearest?: Float64Array;
}

export function tailTerms({ tail }: RadialBasis, dimension: number): number {
  return tail === 'linear' ? dimension + 1 : tail === 'constant' ? 1 : 0;
}

export function stageCentres(kernels: KernelExports, { basis, coordinates }: Centres): number {
  return kernels.describeCentres(
    FAMILIES[basis.family],
    basis.exponent,
    basis.shape,
    tailTerms(basis, coordinates.rows),
    coordinates.columns,
    coordinates.rows,
    stageMatrix(coordinates),
  );
}

/** Entry (i, j) is φ of the distance from point i to centre j. */
export function radialMatrix(centres: Centres, points: Matrix): Matrix {
  const count = centres.coordinates.columns;
  const kernels = begin();
  const out = kernels.reserve(points.rows * count + 1);
  kernels.rbfMatrix(stageCentres(kernels, centres), points.rows, stageMatrix(points), out);
  return readMatrix(out, points.rows, count);
}

/** The model at x. Its `coefficients` are those of the centres, then those of the tail (1, x). */
export function evaluateRbfAt(
  centres: Centres,
  coefficients: Float64Array,
  x: Float64Array,
  gradient?: Float64Array,
): number {
  const kernels = begin();
  const value = kernels.reserve(1);
  const slope = gradient ? kernels.reserve(x.length) : 0;
  const staged = stageCentres(kernels, centres);
  kernels.evaluateRbf(staged, stage(coefficients), 1, stage(x), value, slope, 0);
  if (gradient) read(slope, gradient, x.length);
  return doubles()[value >> 3];
}

/** The model at each row of `points`. */
export function evaluateRbf(
  centres: Centres,
  coefficients: Float64Array,
  points: Matrix,
  out: RbfOutputs,
): void {
  const { rows, columns } = points;
  const kernels = begin();
  const values = kernels.reserve(rows);
  const gradients = out.gradients ? kernels.reserve(rows * columns) : 0;
  const nearest = out.nearest ? kernels.reserve(rows) : 0;
  kernels.evaluateRbf(
    stageCentres(kernels, centres),
    stage(coefficients),
    rows,
    stageMatrix(points),
    values,
    gradients,
    nearest,
  );
  readVector(values, rows, out.values);
  if (out.gradients) readVector(gradients, rows * columns, out.gradients);
  if (out.nearest) readVector(nearest, rows, out.nearest);
}

/** At a centre, a radial function that is not twice differentiable there adds nothing. */
export function rbfHessian(centres: Centres, coefficients: Float64Array, x: Float64Array): Matrix {
  const kernels = begin();
  const out = kernels.reserve(x.length * x.length);
  kernels.rbfHessian(stageCentres(kernels, centres), stage(coefficients), stage(x), out);
  return readMatrix(out, x.length, x.length);
}
