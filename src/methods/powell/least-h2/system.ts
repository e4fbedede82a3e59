// The KKT system (4.12) of the least H² norm change of a quadratic, with its inverse H.
import { factorLu, invertLu } from '../../../kernels/lu.js';
import {
  multiplyTransposedVector,
  multiplyVector,
  weightedGram,
} from '../../../kernels/products.js';
import { ResidentMatrix } from '../../../kernels/resident-matrix.js';
import { type Ball, toUnitBall } from '../../../models/quadratic/basis.js';
import type { Quadratic } from '../../../models/quadratic/quadratic.js';
import { createMatrix, type Matrix, row } from '../../../numerics/matrix.js';
import { addScaled, allFinite, dot, scale, square } from '../../../numerics/vector.js';
import type { Point } from '../../contract.js';

/** C₁, C₂ and C₃: the weights of the values, the gradients and the Hessian. */
export type NormWeights = readonly number[];

/** A point that might join the set: H·w and β of (4.17). */
export interface Candidate {
  readonly offset: Float64Array;
  readonly product: Float64Array;
  readonly beta: number;
}

/**
 * It works in the coordinates of a ball about the base point that holds the set, with the norm
 * divided by η₁. That equilibrates the system, whose entries would range from Δ⁴ to 1.
 */
export class LeastNormSystem {
  private readonly offsets: Matrix;
  private readonly squaredNorms: Float64Array;
  private readonly inverse: ResidentMatrix;
  private ball: Ball;
  /** η₃ / D and η₄ / D, where D = η₁ + n·η₃. */
  private traceShare = 0;
  private crossShare = 0;

  constructor(
    private readonly count: number,
    private readonly dimension: number,
    private readonly weights: NormWeights,
  ) {
    const size = count + dimension + 1;
    this.offsets = createMatrix(count, dimension);
    this.squaredNorms = new Float64Array(count);
    this.inverse = new ResidentMatrix(size, size);
    this.ball = { center: new Float64Array(dimension), radius: 1 };
  }

  /** Inverts afresh, for the norm over `normRadius` about the ball's centre. False if singular. */
  factor(points: readonly Point[], ball: Ball, normRadius: number): boolean {
    const { count: m, dimension: n } = this;
    const [, eta2, eta3, eta4, eta5] = etas(this.weights, n, normRadius, ball.radius);
    this.ball = ball;
    this.traceShare = eta3 / (1 + n * eta3);
    this.crossShare = eta4 / (1 + n * eta3);
    points.forEach((point, j) => this.place(j, toUnitBall(point, ball)));

    const size = m + n + 1;
    const system = createMatrix(size, size);
    for (let j = 0; j < m; j++) {
      const column = this.columnAt(row(this.offsets, j), row(system, j));
      for (let i = m; i < size; i++) system.data[i * size + j] = column[i];
    }
    system.data[m * size + m] = 0.5 * n * eta4 * this.crossShare - 2 * eta5;
    for (let i = m + 1; i < size; i++) system.data[i * size + i] = -2 * eta2;
    const lu = factorLu(system, system);
    if (lu.singular) return false;
    const { data } = invertLu(lu, system);
    this.inverse.setRows(0, data);
    return allFinite(data);
  }

  /** The quadratic of least norm that takes these values at the points: (4.6) and (4.10). */
  interpolate(values: Float64Array): Quadratic {
    const { count: m, dimension: n } = this;
    const { center, radius } = this.ball;
    const sides = new Float64Array(m + n + 1);
    sides.set(values);
    const solution = this.inverse.combineRows(sides);
    const perArea = 1 / square(radius);
    const hessian = weightedGram(this.offsets, scale(solution.subarray(0, m), 0.25 * perArea));
    const shift = this.multipleOfIdentity(solution) * perArea;
    for (let i = 0; i < n; i++) hessian.data[i * n + i] += shift;
    return {
      center,
      constant: solution[m],
      gradient: scale(solution.subarray(m + 1), 1 / radius),
      hessian,
    };
  }

  /** β has the η₃ term that (4.17) omits. */
  weigh(x: Point): Candidate {
    const offset = toUnitBall(x, this.ball);
    const column = this.columnAt(offset);
    const product = this.inverse.combineRows(column);
    const own = (square(dot(offset, offset)) * (1 - this.traceShare)) / 8;
    return { offset, product, beta: own - dot(column, product) };
  }

  /** Column t of H. */
  column(t: number): Float64Array {
    return this.inverse.column(t);
  }

  /** The direction in which σ grows, for the point whose column of H is given. */
  denominatorGradient(
    { offset, product }: Candidate,
    t: number,
    column: Float64Array,
  ): Float64Array {
    const alpha = column[t];
    const solution = addScaled(scale(column, 2 * product[t]), -2 * alpha, product);
    const own = 0.5 * alpha * dot(offset, offset) * (1 - this.traceShare);
    return addScaled(this.gradientOf(solution, offset), own, offset);
  }

  /** Puts the candidate in place of point t, by (4.16). */
  replace(t: number, { offset, product, beta }: Candidate): void {
    this.inverse.updateKktInverse(t, product, beta);
    this.place(t, offset);
  }

  /** The gradient of the quadratic whose (λ, c, g) is `solution`, in the ball's coordinates. */
  gradientOf(solution: Float64Array, offset: Float64Array): Float64Array {
    const shares = multiplyVector(this.offsets, offset).map(
      (along, j) => 0.25 * solution[j] * along,
    );
    const gradient = addScaled(
      solution.subarray(this.count + 1),
      this.multipleOfIdentity(solution),
      offset,
    );
    return addScaled(gradient, 1, multiplyTransposedVector(this.offsets, shares), gradient);
  }

  private multipleOfIdentity(solution: Float64Array): number {
    const moment = dot(this.squaredNorms, solution);
    return -0.25 * this.traceShare * moment - 0.5 * this.crossShare * solution[this.count];
  }

  private place(j: number, offset: Float64Array): void {
    row(this.offsets, j).set(offset);
    this.squaredNorms[j] = dot(offset, offset);
  }

  /** The w of (4.15). */
  private columnAt(
    offset: Float64Array,
    out: Float64Array = new Float64Array(this.inverse.rows),
  ): Float64Array {
    const squaredNorm = dot(offset, offset);
    multiplyVector(this.offsets, offset, out);
    for (let j = 0; j < this.count; j++) {
      out[j] = (square(out[j]) - this.traceShare * this.squaredNorms[j] * squaredNorm) / 8;
    }
    out[this.count] = 1 - 0.25 * this.crossShare * squaredNorm;
    out.set(offset, this.count + 1);
    return out;
  }
}

/** η₁ to η₅ of (4.2) for lengths measured in `unit`, divided by the first. */
function etas([c1, c2, c3]: NormWeights, n: number, radius: number, unit: number): number[] {
  const p = square(radius) / (n + 2);
  const q = (p * square(radius)) / (n + 4);
  const area = square(unit);
  const eta1 = (c1 * q) / 2 + c2 * p + c3;
  const all = [eta1, (c1 * p + c2) * area, (c1 * q) / 4, c1 * p * area, c1 * area * area];
  return all.map((eta) => eta / eta1);
}

/** The σ of (4.17), were the candidate to replace the point whose Hₜₜ is `alpha`. */
export function denominator({ product, beta }: Candidate, t: number, alpha: number): number {
  return alpha * beta + square(product[t]);
}
