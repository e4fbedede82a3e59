// Section 5: a trust region x = centre + A·u, ‖u‖ ≤ 1, in which the curvature is the same all round.
import { decomposeSymmetric } from '../../../kernels/eigen.js';
import { exp, log } from '../../../kernels/elementary.js';
import {
  multiply,
  multiplyTransposed,
  multiplyTransposedVector,
  multiplyVector,
  weightedGram,
} from '../../../kernels/products.js';
import type { Rows } from '../../../kernels/quadratic-program.js';
import { column, copyMatrix, type Matrix, matrixFromRows, row } from '../../../numerics/matrix.js';
import { add, maxNorm, norm, scale, subtract, sum } from '../../../numerics/vector.js';
import type { Point } from '../../contract.js';
import type { Box, Chart } from '../sampling/chart.js';

/** Eigenvalues are raised to this share of the largest, which bounds the ratio of the axes by 1e4. */
const LEAST_CURVATURE = 1e-8;

export class Ellipsoid implements Chart {
  /** The length of its longest half-axis. */
  readonly reach: number;
  /** Aᵀ: its rows are the half-axes. */
  readonly axes: Matrix;
  private readonly inverse: Matrix;

  /** It has the volume of the ball of this radius, and Aᵀ·curvature·A is a multiple of I. */
  constructor(
    readonly centre: Point,
    radius: number,
    curvature: Matrix,
  ) {
    const { values, vectors } = decomposeSymmetric(curvature);
    const floored = values.map((value) => Math.max(value / maxNorm(values), LEAST_CURVATURE) || 1);
    const mean = exp(sum(floored.map(log)) / floored.length);
    const lengths = floored.map((value) => radius * Math.sqrt(mean / value));
    this.reach = lengths[0];
    this.axes = vectors;
    this.inverse = copyMatrix(vectors);
    lengths.forEach((length, i) => {
      scale(row(this.axes, i), length, row(this.axes, i));
      scale(row(this.inverse, i), 1 / length, row(this.inverse, i));
    });
  }

  toLocal(x: Point, out?: Float64Array): Float64Array {
    return multiplyVector(this.inverse, subtract(x, this.centre), out);
  }

  toPoint(u: Float64Array): Point {
    return add(this.centre, multiplyTransposedVector(this.axes, u));
  }

  /** A gradient with respect to u, as one with respect to x. */
  gradientInX(gradient: Float64Array): Float64Array {
    return multiplyTransposedVector(this.inverse, gradient);
  }

  /** A⁻ᵀ·H·A⁻¹, with each eigenvalue replaced by its magnitude. */
  curvatureInX(hessian: Matrix): Matrix {
    const inX = multiplyTransposed(this.inverse, multiply(hessian, this.inverse));
    const { values, vectors } = decomposeSymmetric(inX);
    return weightedGram(vectors, values.map(Math.abs));
  }

  /** The bounds as limits on u, in rows of unit length. */
  rowsOf({ lower, upper }: Box): Rows {
    const normals = Array.from(lower, (_, i) => column(this.axes, i));
    const extents = normals.map(norm);
    const limit = (bound: number, i: number): number => (bound - this.centre[i]) / extents[i];
    return {
      matrix: matrixFromRows(normals.map((normal, i) => scale(normal, 1 / extents[i]))),
      lower: lower.map(limit),
      upper: upper.map(limit),
    };
  }
}
