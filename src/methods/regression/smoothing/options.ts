import { isList } from '../../../validation/messages.js';
import type { OptionReader } from '../../../validation/option-reader.js';
import { checkNumber, checkNumbers, invalidOption } from '../../../validation/values.js';

export interface GaussianSmoothingOptions {
  /** σ, in your units: one number or one per variable. Default: a tenth of the first step. */
  readonly smoothing: number | readonly number[] | undefined;
  /** η_fast: a change of the value that needs no test. By default it follows the first samples. */
  readonly clearChange: number | undefined;
  /** Δ_reset and Δ_max, in units of σ. Defaults 10 and 1e5. */
  readonly resetRadius: number;
  readonly maxRadius: number;
  /** The undecided samples after which the model is rebuilt. Default 20. */
  readonly samplesPerTest: number;
  /** The paper's narrow confidence intervals, or calibrated ones. Default `'paper'`. */
  readonly intervals: 'paper' | 'calibrated';
  /** Weighs a sample by its own distribution, or by the mixture of all. Default `'ratio'`. */
  readonly weights: 'ratio' | 'mixture';
  /** Runs the paper's point of comparison instead: plain interpolation, with no smoothing. */
  readonly baseline: boolean;
}

/** γ_dec, γ_inc and η_L, which the method shares with its baseline. */
export const SHRINK = 0.5;
export const EXPAND = 2;
export const ACCEPT_ABOVE = 1e-8;

export function readSmoothingOptions(read: OptionReader): GaussianSmoothingOptions {
  const options: GaussianSmoothingOptions = {
    smoothing: read.custom('smoothing', (value, name) =>
      isList(value)
        ? checkNumbers(name, value, { above: 0 })
        : checkNumber(name, value, { above: 0 }),
    ),
    clearChange: read.number('clearChange', { above: 0, infinite: true }),
    resetRadius: read.number('resetRadius', { above: 0 }) ?? 10,
    maxRadius: read.number('maxRadius', { above: 0, max: 1e12 }) ?? 1e5,
    samplesPerTest: read.integer('samplesPerTest', { min: 1 }) ?? 20,
    intervals: read.choice('intervals', ['paper', 'calibrated']) ?? 'paper',
    weights: read.choice('weights', ['ratio', 'mixture']) ?? 'ratio',
    baseline: read.flag('baseline') ?? false,
  };
  if (options.resetRadius <= options.maxRadius) return options;
  throw invalidOption(
    `methodOptions.resetRadius is ${options.resetRadius}, above maxRadius, ${options.maxRadius}. Lower it.`,
  );
}
