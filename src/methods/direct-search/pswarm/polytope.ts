// The feasible region: a box, and the rows Ax ≤ b.
import { multiplyVector } from '../../../kernels/products.js';
import { type Matrix, matrixFromRows, row } from '../../../numerics/matrix.js';
import { addScaled, clampToBox, isInBox, norm, scale, subtract } from '../../../numerics/vector.js';
import type { Domain, Point } from '../../contract.js';

/** A row may be missed by this share of its terms' sizes, or rounding would stop moves along a face. */
const ROUNDING = 5e-14;

/** normals · x ≤ limits */
export interface HalfSpaces {
  readonly normals: Matrix;
  readonly limits: Float64Array;
}

export class Polytope {
  /** One for each finite side of `linear` that has a free variable. */
  readonly rows: HalfSpaces;
  readonly lower: Float64Array;
  readonly upper: Float64Array;

  constructor({ dimension, linear, lower, upper }: Domain) {
    const normals: Float64Array[] = [];
    const limits: number[] = [];
    linear?.upper.forEach((high, i) => {
      const normal = row(linear.matrix, i);
      for (const [sign, limit] of [
        [1, high],
        [-1, -linear.lower[i]],
      ]) {
        if (limit === Infinity || norm(normal) === 0) continue;
        normals.push(scale(normal, sign));
        limits.push(limit);
      }
    });
    this.rows = { normals: matrixFromRows(normals, dimension), limits: Float64Array.from(limits) };
    this.lower = lower;
    this.upper = upper;
  }

  get isBox(): boolean {
    return this.rows.limits.length === 0;
  }

  /** Each row may be missed by `allowance` times its terms' sizes, so this is no plain product. */
  contains(x: Point, allowance: number = ROUNDING): boolean {
    const { normals, limits } = this.rows;
    const n = x.length;
    for (let i = 0; i < limits.length; i++) {
      let value = 0;
      let size = 0;
      for (let j = 0; j < n; j++) {
        const term = normals.data[i * n + j] * x[j];
        value += term;
        size += Math.abs(term);
      }
      if (!(value - limits[i] <= allowance * size)) return false;
    }
    return isInBox(x, this.lower, this.upper);
  }

  /** (7): where a velocity leads when it is damped by each bound (8), and then by the rows (9). */
  move(x: Point, velocity: Float64Array): Point {
    const { rows, lower, upper } = this;
    const end = addScaled(x, 1, velocity);
    clampToBox(end, lower, upper, end);
    if (this.contains(end)) return end;
    const step = subtract(end, x, end);
    const slacks = slacksAt(rows, x);
    const share = multiplyVector(rows.normals, step).reduce(
      (least, rate, i) => (rate > 0 ? Math.min(least, Math.max(slacks[i], 0) / rate) : least),
      1,
    );
    clampToBox(addScaled(x, share, step, end), lower, upper, end);
    return this.contains(end) ? end : x;
  }

  /** The rows and these bounds, for u where x = origin + units · u. Every normal has length 1. */
  around(origin: Point, units: Float64Array, lower = this.lower, upper = this.upper): HalfSpaces {
    const normals: Float64Array[] = [];
    const limits: number[] = [];
    slacksAt(this.rows, origin).forEach((slack, i) => {
      const normal = row(this.rows.normals, i).map((entry, j) => entry * units[j]);
      const length = norm(normal);
      normals.push(scale(normal, 1 / length, normal));
      limits.push(slack / length);
    });
    origin.forEach((at, j) => {
      for (const [sign, slack] of [
        [1, upper[j] - at],
        [-1, at - lower[j]],
      ]) {
        if (slack === Infinity) continue;
        normals.push(new Float64Array(origin.length).fill(sign, j, j + 1));
        limits.push(slack / units[j]);
      }
    });
    return { normals: matrixFromRows(normals, origin.length), limits: Float64Array.from(limits) };
  }
}

export function slacksAt({ normals, limits }: HalfSpaces, x: Point): Float64Array {
  return subtract(limits, multiplyVector(normals, x));
}
