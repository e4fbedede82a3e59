// The cycle of target values, from far below the model's minimum to just under it (Costa and
// Nannicini, sections 2.2 and 2.3).
import { square } from '../../../numerics/vector.js';
import type { Point } from '../../contract.js';
import type { SearchBox } from './auxiliary.js';

/** The step with a target of −∞. Steps 0 to κ − 1 are global, and step κ is local. */
export const EXPLORATION = -1;

export class TargetCycle {
  /** α, the rank of the value that stands for f_max. */
  private rank = 0;

  /** `length` is κ, and `designSize` is k₀. */
  constructor(
    readonly length: number,
    private readonly designSize: number,
    private readonly lowersCeiling: boolean = true,
  ) {}

  /** Equation (12), for a global step. `values` are ascending. Call it for each step in turn. */
  target(step: number, modelMinimum: number, values: Float64Array): number {
    const count = values.length;
    const drop = Math.floor(Math.max(0, count - this.designSize) / this.length);
    this.rank = step === 0 || !this.lowersCeiling ? count : Math.max(1, this.rank - drop);
    const height = values[this.rank - 1] - modelMinimum;
    return modelMinimum - square(1 - step / this.length) * height;
  }

  /** The second half of the global steps keeps ever nearer to the model's minimiser. */
  restrict(step: number, box: SearchBox, centre: Point): SearchBox {
    const left = 1 - step / this.length;
    if (left > 0.5) return box;
    const { lower, upper, integer } = box;
    const reach = upper.map((high, i) => {
      const length = 0.5 * left * (high - lower[i]);
      return integer[i] ? Math.ceil(length) : length;
    });
    return {
      ...box,
      lower: lower.map((low, i) => Math.max(low, centre[i] - reach[i])),
      upper: upper.map((high, i) => Math.min(high, centre[i] + reach[i])),
    };
  }
}

/** 1% below `least`, or a millionth of the spread of the ascending `values` if that is more. */
export function localTarget(least: number, values: Float64Array): number {
  return least - Math.max(0.01 * Math.abs(least), 1e-6 * (values[values.length - 1] - values[0]));
}
