import type { OptionReader } from '../../../validation/option-reader.js';
import { invalidOption } from '../../../validation/values.js';

export const MAX_COMPONENTS = 1000;

export interface UnitSimplexOptions {
  /** How many variables there are, to start from the centre without `x0`. */
  readonly components: number | undefined;
  /** The positive aᵢ of Σ aᵢxᵢ = total. Default: all 1. */
  readonly coefficients: readonly number[] | undefined;
  /** Default 1. */
  readonly total: number;
  /** With `'at-most'`, the sum may fall short of the total. Default `'exact'`. */
  readonly sum: 'exact' | 'at-most';
  /** Instead of the above: search the convex hull of these points. */
  readonly vertices: readonly (readonly number[])[] | undefined;
  /** λ: a share this small becomes 0. Default: the smallest step, but at most 0.1 / components. */
  readonly sparsity: number | undefined;
  /** ρ₁: what divides the step in the first run. Default 2. */
  readonly firstDecay: number;
  /** ρ₂: the same in later runs. Default 1.05. */
  readonly laterDecay: number;
  /** In each run. Default 50,000. */
  readonly maxIterations: number;
  /** Default 1,000. */
  readonly maxRuns: number;
}

/** Any slower, and shortening one step would take minutes. */
const DECAY = { min: 1.001 };

export function readUnitSimplexOptions(read: OptionReader): UnitSimplexOptions {
  const shape = {
    components: read.integer('components', { min: 1, max: MAX_COMPONENTS }),
    coefficients: read.numbers('coefficients', { above: 0 }),
    total: read.number('total', { above: 0 }),
    sum: read.choice('sum', ['exact', 'at-most']),
  };
  const vertices = read.rows('vertices');
  const [rival] = Object.entries(shape).filter(([, value]) => value !== undefined);
  if (vertices && rival)
    throw invalidOption(`Give either methodOptions.vertices or ${rival[0]}, not both.`);
  if (vertices && !(vertices.length >= 1 && vertices.length <= MAX_COMPONENTS)) {
    throw invalidOption(
      `methodOptions.vertices needs from 1 to ${MAX_COMPONENTS} rows, but has ${vertices.length}.`,
    );
  }
  return {
    ...shape,
    total: shape.total ?? 1,
    sum: shape.sum ?? 'exact',
    vertices,
    sparsity: read.number('sparsity', { min: 0, below: 1 }),
    firstDecay: read.number('firstDecay', DECAY) ?? 2,
    laterDecay: read.number('laterDecay', DECAY) ?? 1.05,
    maxIterations: read.integer('maxIterations', { min: 1 }) ?? 50_000,
    maxRuns: read.integer('maxRuns', { min: 1 }) ?? 1000,
  };
}
