// Checks the data that a user wants a surrogate of, and scales it to [−1, 1].

import { type Matrix, matrixFromRows } from '../numerics/matrix.js';
import { sum } from '../numerics/vector.js';
import { checkArgument, checkLimit, invalidArgument } from '../validation/arguments.js';
import { isList } from '../validation/messages.js';
import { checkNumbers, checkRows } from '../validation/values.js';

/** A fit takes O(points³) time, and the likelihood search of kriging grows with the variables. */
const [MOST_POINTS, MOST_VARIABLES] = [4000, 200];
/** Scaled points that agree to this many parts are the same point. */
const RESOLUTION = 1e9;

/** The map (value − middle) / half. It cannot overflow, and it takes a constant to 0. */
export class Scaling {
  readonly middle: number;
  readonly half: number;

  constructor(values: readonly number[]) {
    const [least, most] = [Math.min(...values), Math.max(...values)];
    this.middle = least / 2 + most / 2;
    this.half = most / 2 - least / 2;
  }

  /** value / half, or 0 for a constant. */
  divide(value: number): number {
    return this.half > 0 ? value / this.half : 0;
  }

  apply(value: number): number {
    return this.divide(value - this.middle);
  }
}

export class TrainingSet {
  readonly axes: readonly Scaling[];
  readonly output: Scaling;
  /** Scaled. Unless repeats are kept, each point is here once, with the mean of its values. */
  readonly points: Matrix;
  readonly values: Float64Array;
  /** For each of the user's points, its row and its own scaled value. */
  private readonly sources: { row: number; value: number }[];

  constructor(points: unknown, values: unknown, keepsRepeats: boolean) {
    if (Array.isArray(points)) {
      checkLimit(points.length, 'points', MOST_POINTS, 'Fit a subset of them.');
      if (isList(points[0])) checkLimit(points[0].length, 'variables', MOST_VARIABLES);
    }
    const rows = checkArgument(() => checkRows('points', points));
    const outputs = checkArgument(() => checkNumbers('values', values, {}, rows.length));
    this.axes = (rows[0] ?? []).map((_, j) => new Scaling(rows.map((x) => x[j])));
    this.output = new Scaling(outputs);
    if (!this.axes.some(({ half }) => half > 0))
      throw invalidArgument('A surrogate needs at least two different points.');

    const groups = new Map<string | number, { row: number; x: Float64Array; values: number[] }>();
    this.sources = rows.map((point, i) => {
      const x = this.scalePoint(point);
      const key = keepsRepeats ? i : x.map((entry) => Math.round(entry * RESOLUTION)).join();
      const group = groups.get(key) ?? { row: groups.size, x, values: [] };
      const value = this.output.apply(outputs[i]);
      groups.set(key, group);
      group.values.push(value);
      return { row: group.row, value };
    });
    this.points = matrixFromRows(Array.from(groups.values(), ({ x }) => x));
    this.values = Float64Array.from(
      groups.values(),
      (group) => sum(group.values) / group.values.length,
    );
  }

  scalePoint(x: unknown): Float64Array {
    const checked = checkArgument(() => checkNumbers('x', x, {}, this.axes.length));
    return Float64Array.from(checked, (value, j) => this.axes[j].apply(value));
  }

  /** The errors of the rows, as errors of the user's own points, in the user's units. */
  restoreErrors(errors: Float64Array): number[] {
    return this.sources.map(
      ({ row, value }) => this.output.half * (errors[row] + (value - this.values[row])),
    );
  }
}
