// The region takes the shape of the valley.
import { exp, log } from '../../../kernels/elementary.js';
import { maxNorm, sum } from '../../../numerics/vector.js';
import type { Step } from './step.js';

/** Curvature under this share of the greatest is too uncertain to follow. */
const FLAT_SHARE = 1e-3;

/**
 * How much to stretch the region along each eigenvector, to go `rate` of the way to a shape in which
 * all curvatures are equal. The volume is kept. Curvature under the slope or `floor` counts as flat.
 */
export function stretchesFor(
  { curvature, slope }: Step,
  rate: number,
  floor: number = 0,
): Float64Array | undefined {
  const { values } = curvature;
  const flat = Math.max(FLAT_SHARE * maxNorm(values), slope, floor);
  if (!(flat > 0 && flat < Infinity)) return undefined;
  const logarithms = values.map((value) => log(Math.max(flat, Math.abs(value))));
  const mean = sum(logarithms) / values.length;
  return logarithms.map((value) => exp(rate * (mean - value)));
}
