// The distinct offsets from x that an estimate needs. Each is a sum of at most two directions, and
// sums that differ only by rounding, such as s₁ + (s₂ − s₃) and s₂ + (s₁ − s₃), are one point.
import { Random } from '../kernels/random.js';
import { addScaled, scale } from '../numerics/vector.js';

/** Of the largest entry on the same axis. */
const ROUNDING = 8 * Number.EPSILON;

export class Stencil {
  /** The first is zero. */
  readonly offsets: Float64Array[] = [];
  /** On each axis, the largest entry of any direction. */
  private readonly reach: Float64Array;
  private readonly weights: Float64Array;
  /** Offsets by their weighted sum, in cells far wider than its rounding error. */
  private readonly cells = new Map<number, number[]>();

  constructor(directions: readonly Float64Array[]) {
    const random = new Random(0);
    this.reach = directions[0].map((_, i) =>
      directions.reduce((most, direction) => Math.max(most, Math.abs(direction[i])), 0),
    );
    this.weights = this.reach.map(() => random.uniform(1e8, 2e8));
    this.indexOf(0, directions[0]);
  }

  /** The index of sign · (first + second), which is added if it is new. */
  indexOf(sign: number, first: Float64Array, second?: Float64Array): number {
    const { offsets, reach, weights, cells } = this;
    const offset = scale(first, sign);
    if (second) addScaled(offset, sign, second, offset);
    const cell = Math.round(
      offset.reduce((sum, entry, i) => sum + (entry && (entry / reach[i]) * weights[i]), 0),
    );
    const known = [cell, cell - 1, cell + 1]
      .flatMap((near) => cells.get(near) ?? [])
      .find((k) =>
        offsets[k].every((entry, i) => Math.abs(entry - offset[i]) <= ROUNDING * reach[i]),
      );
    if (known !== undefined) return known;
    cells.set(cell, [...(cells.get(cell) ?? []), offsets.length]);
    return offsets.push(offset) - 1;
  }
}
