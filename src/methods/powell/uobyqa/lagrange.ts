// The Lagrange functions of a full set of points, and the model. Equations are the thesis's.
import { ResidentMatrix } from '../../../kernels/resident-matrix.js';
import { fromCoefficients, naturalBasis } from '../../../models/quadratic/basis.js';
import type { Quadratic } from '../../../models/quadratic/quadratic.js';
import { indexOfMinimum, square, subtract } from '../../../numerics/vector.js';
import type { Point } from '../../contract.js';

/**
 * Every function is expanded about the best point xₖ, where its value is known, so no constant
 * term is kept. The model is treated as one more function, after the m Lagrange functions.
 */
export class LagrangeSet {
  /** The index of xₖ. */
  best = 0;
  /** Column j holds the coefficients of function j in the natural basis. */
  private readonly table: ResidentMatrix;
  private readonly terms: Float64Array;

  /**
   * `points` are a centre, one more on each axis, a second on each axis, and then for each pair of
   * axes a point in their plane.
   */
  constructor(
    readonly points: Point[],
    private readonly heights: Float64Array,
  ) {
    this.table = new ResidentMatrix(points.length, points.length + 1);
    this.terms = new Float64Array(points.length);
    this.fillTable();
    const lowest = indexOfMinimum(heights);
    this.moveCentre(lowest, subtract(points[lowest], points[0]));
  }

  get centre(): Point {
    return this.points[this.best];
  }

  get bestValue(): number {
    return this.heights[this.best];
  }

  values(): Float64Array {
    return this.heights;
  }

  /** Q − F(xₖ) */
  model(): Quadratic {
    return this.polynomial(this.points.length);
  }

  /** Lagrange function j, less its value at xₖ. */
  polynomial(j: number): Quadratic {
    return fromCoefficients(this.table.column(j, this.terms), { center: this.centre, radius: 1 });
  }

  /** Every Lagrange function at x, and then Q(x) − F(xₖ). */
  evaluate(x: Point): Float64Array {
    const values = this.table.combineRows(naturalBasis(subtract(x, this.centre), this.terms));
    values[this.best] += 1;
    return values;
  }

  /** Puts x in place of point t: (3.17), (3.18) and (3.20). `atX`, from `evaluate`, is used up. */
  replace(t: number, x: Point, value: number, atX: Float64Array): void {
    const { centre, bestValue, table } = this;
    const pivot = atX[t];
    atX[t] -= 1;
    atX[this.points.length] -= value - bestValue;
    table.updateRankOne(-1 / pivot, table.column(t, this.terms), atX);
    this.points[t] = x;
    this.heights[t] = value;
    if (value < bestValue) this.moveCentre(t, subtract(x, centre));
  }

  /** Adds each Hessian times the step to its gradient. */
  private moveCentre(best: number, step: Float64Array): void {
    const n = step.length;
    for (let p = 0, pair = 2 * n + 1; p < n; p++) {
      this.table.addRow(1 + p, step[p], 1 + n + p);
      for (let q = p + 1; q < n; q++, pair++) {
        this.table.addRow(1 + p, step[q], pair);
        this.table.addRow(1 + q, step[p], pair);
      }
    }
    this.best = best;
  }

  /** (3.11) to (3.15): a parabola on each axis, and then what those leave at each pair's point. */
  private fillTable(): void {
    const { points, table } = this;
    const n = points[0].length;
    const move = (j: number, axis: number): number => points[j][axis] - points[0][axis];
    for (let p = 0; p < n; p++) {
      const onAxis = [1 + p, 1 + n + p];
      const [a, b] = onAxis.map((j) => move(j, p));
      this.setDifference(1 + p, onAxis, [b / (a * (b - a)), a / (b * (a - b))]);
      this.setDifference(1 + n + p, onAxis, [2 / (a * (a - b)), 2 / (b * (b - a))]);
    }
    for (let p = 0, pair = 2 * n + 1; p < n; p++) {
      for (let q = p + 1; q < n; q++, pair++) {
        const weight = 1 / (move(pair, p) * move(pair, q));
        this.setDifference(pair, [pair], [weight]);
        for (const axis of [p, q]) {
          table.addRow(pair, -weight * move(pair, axis), 1 + axis);
          table.addRow(pair, -0.5 * weight * square(move(pair, axis)), 1 + n + axis);
        }
      }
    }
  }

  /** Makes one coefficient this combination of the rises from point 0 to some others. */
  private setDifference(term: number, indices: number[], weights: number[]): void {
    const row = new Float64Array(this.points.length + 1);
    indices.forEach((j, k) => {
      row[j] = weights[k];
      row[0] -= weights[k];
      row[this.points.length] += weights[k] * (this.heights[j] - this.heights[0]);
    });
    this.table.setRows(term, row);
  }
}
