// A concave map of the values, under which a function that rises steeply is nearer to a quadratic.
import { log } from '../../kernels/elementary.js';
import { maxNorm, median } from '../../numerics/vector.js';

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

  /** Σ log slope, over rises that are not negative. */
  logJacobian(rises: Float64Array): number {
    if (this.power === 1) return 0;
    let [total, product] = [0, 1];
    for (const rise of rises) {
      product *= 1 + rise / this.scale;
      if (product > 1e100) [total, product] = [total + log(product), 1];
    }
    return (this.power - 1) * (total + log(product));
  }
}

/**
 * The warps worth trying on the rises from a centre whose value is `level`, the identity first. One
 * is the square root of the value itself, since so many objectives are squares of errors.
 */
export function candidateWarps(level: number, rises: Float64Array): Warp[] {
  const warps = [Warp.identity];
  const typical = median(rises);
  if (!(typical > 0) || rises.some((rise) => rise < 0)) return warps;
  if (level > 0) warps.push(new Warp(0.5, level));
  for (const share of [1 / 8, 1, 8]) warps.push(new Warp(0.5, share * typical));
  // A value near overflow would bend any model that is not logarithmic.
  if (maxNorm(rises) > 1e6 * typical) warps.push(new Warp(0, 8 * typical));
  return warps;
}
