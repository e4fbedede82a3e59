import { RADIAL_BASES, type RadialBasisName } from '../../../models/rbf/basis.js';
import type { OptionReader } from '../../../validation/option-reader.js';
import { checkNumber } from '../../../validation/values.js';

export interface NoisyRbfOptions {
  /** The bound on the error of an outcome that states none. With `refine`, the first bound asked for. */
  readonly errorBound: number | ((x: number[]) => number) | undefined;
  /** How γ is chosen: the largest that the bounds allow, or n^−(1 + scheduleExponent). */
  readonly regularization: 'bounds' | 'schedule';
  readonly scheduleExponent: number;
  /** A point's weight, by default in inverse proportion to the square of its bound. */
  readonly weights: 'inverse-square' | 'equal' | ((errorBound: number) => number);
  /** Which old points are evaluated again, to a tighter bound, beside each new one. */
  readonly refine: 'none' | 'stale' | 'all';
  /** With `refine`, the bound asked for at n points falls as n^−errorDecay, to `leastErrorBound`. */
  readonly errorDecay: number;
  readonly leastErrorBound: number;
  readonly basis: RadialBasisName;
  readonly shape: number;
  /** Default 2(d + 1). */
  readonly designSize: number | undefined;
  /** κ, the global steps in a cycle of targets. */
  readonly globalSteps: number;
  /** The paper's nᵐᵃˣ. */
  readonly maxPoints: number;
}

export function readNoisyRbfOptions(read: OptionReader): NoisyRbfOptions {
  const errorBound = read.custom('errorBound', (value, name) =>
    typeof value === 'function'
      ? (value as (x: number[]) => number)
      : checkNumber(name, value, { min: 0 }),
  );
  return {
    errorBound,
    regularization: read.choice('regularization', ['bounds', 'schedule']) ?? 'bounds',
    scheduleExponent: read.number('scheduleExponent', { above: 0, max: 10 }) ?? 0.5,
    weights:
      read.custom('weights', (value) =>
        typeof value === 'function' ? (value as (errorBound: number) => number) : undefined,
      ) ??
      read.choice('weights', ['inverse-square', 'equal']) ??
      'inverse-square',
    refine: read.choice('refine', ['none', 'stale', 'all']) ?? 'none',
    errorDecay: read.number('errorDecay', { above: 0, max: 10 }) ?? 1.5,
    leastErrorBound: read.number('leastErrorBound', { min: 0 }) ?? 0,
    basis: read.choice('basis', RADIAL_BASES) ?? 'cubic',
    shape: read.number('shape', { above: 0 }) ?? 1,
    designSize: read.integer('designSize', { min: 2, max: 300 }),
    globalSteps: read.integer('globalSteps', { min: 1, max: 100 }) ?? 5,
    maxPoints: read.integer('maxPoints', { min: 2, max: 2000 }) ?? 300,
  };
}
