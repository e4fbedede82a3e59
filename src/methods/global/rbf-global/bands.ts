// The values that the model is fitted to, each with the band within which the truth lies.
import { log } from '../../../kernels/elementary.js';
import { multiplyVector, quadraticForm } from '../../../kernels/products.js';
import { minimizeQuadraticInBox } from '../../../kernels/trust-region.js';
import type { Matrix } from '../../../numerics/matrix.js';
import { add, addScaled, maxNorm, median, subtract } from '../../../numerics/vector.js';
import type { RbfGlobalOptions } from './options.js';

/** An exact value is both ends of its band. */
export interface Bands {
  readonly values: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** Values are clipped at their median when their sizes differ by more than this factor. */
const CLIPPING_RATIO = 1e3;

/** Clips and scales values and their bands alike (section 2.3). */
export function prepareBands(
  values: Float64Array,
  errors: Float64Array,
  { clipping, scaling }: Pick<RbfGlobalOptions, 'clipping' | 'scaling'>,
): Bands {
  const [lower, upper] = [addScaled(values, -1, errors), add(values, errors)];
  const isWild = maxNorm(values) > CLIPPING_RATIO * Math.min(...values.map(Math.abs));
  const ceiling = clipping && isWild ? median(values) : Infinity;
  const least = Math.min(...lower);
  const range = Math.min(ceiling, Math.max(...upper)) - least || 1;
  const scale = {
    off: (value: number) => value,
    log: (value: number) => log(least >= 1 ? value : value + Math.abs(least) + 1),
    affine: (value: number) => (value - least) / range,
  }[scaling];
  const prepare = (value: number): number => scale(Math.min(value, ceiling));
  return { values: values.map(prepare), lower: lower.map(prepare), upper: upper.map(prepare) };
}

/**
 * Problem (17): the values within the bands whose interpolant is least bumpy. That of z has
 * bumpiness zᵀ·M·z, where M is the leading block of the inverse interpolation matrix.
 */
export function smoothest(block: Matrix, { values, lower, upper }: Bands): Float64Array {
  const [below, above] = [subtract(lower, values), subtract(upper, values)];
  const { step } = minimizeQuadraticInBox(multiplyVector(block, values), block, below, above);
  return add(values, step);
}

/** The least bumpiness when the value at `index` is `target`. An index past the end adds one. */
export function pinnedBumpiness(
  block: Matrix,
  bands: Bands,
  index: number,
  target: number,
): number {
  const pin = (ends: Float64Array): Float64Array =>
    Float64Array.from({ length: block.rows }, (_, j) => (j === index ? target : ends[j]));
  const pinned = { values: pin(bands.values), lower: pin(bands.lower), upper: pin(bands.upper) };
  return quadraticForm(block, smoothest(block, pinned));
}
