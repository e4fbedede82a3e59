// A concave map of the values, under which a function that rises steeply is nearer to a quadratic.
import { log } from '../../kernels/elementary.js';
import type { Matrix } from '../../numerics/matrix.js';
import { indexOfMinimum, maxNorm, median } from '../../numerics/vector.js';

/** The Box–Cox map of 1 + rise / scale, with unit slope at 0. A power of 1 is the identity. */
export class Warp {
  static readonly identity: Warp = new Warp(1, 1);

  constructor(
    readonly power: 0 | 0.5 | 1,
    readonly scale: number,
  ) {}

  apply(rise: number): number {
    const { power, scale } = this;
    if (power === 1) return rise;
    const share = Math.max(rise / scale, -0.99);
    if (power === 0.5) return (2 * scale * share) / (1 + Math.sqrt(1 + share));
    return scale * (Math.abs(share) < 1e-5 ? share * (1 - share / 2) : log(1 + share));
  }

  /** Writes the warped rises, none negative, to a column of `out`. Returns Σ log slope. */
  fillColumn(rises: Float64Array, { columns, data }: Matrix, column: number): number {
    const { power } = this;
    const inverse = power === 1 ? 0 : 1 / this.scale;
    let total = 0;
    let product = 1;
    for (let i = 0; i < rises.length; i++) {
      const rise = rises[i];
      const growth = 1 + rise * inverse;
      data[i * columns + column] = power ? (2 * rise) / (1 + Math.sqrt(growth)) : this.apply(rise);
      product *= growth;
      if (product > 1e100) {
        total += log(product);
        product = 1;
      }
    }
    return (power - 1) * (total + log(product));
  }
}

/**
 * The warps worth trying on the rises from a centre whose value is `level`, the identity first. One
 * is the square root of the value itself, since so many objectives are squares of errors.
 */
export function candidateWarps(level: number, rises: Float64Array): Warp[] {
  const warps = [Warp.identity];
  const typical = median(rises);
  if (!(typical > 1e-290) || rises[indexOfMinimum(rises)] < 0) return warps;
  if (level > 1e-290) warps.push(new Warp(0.5, level));
  for (const share of [1 / 8, 1, 8]) warps.push(new Warp(0.5, share * typical));
  // A value near overflow would bend any model that is not logarithmic.
  if (maxNorm(rises) > 1e6 * typical) warps.push(new Warp(0, 8 * typical));
  return warps;
}
