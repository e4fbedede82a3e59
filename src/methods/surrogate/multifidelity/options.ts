import type { OptionReader } from '../../../validation/option-reader.js';
import { invalidOption } from '../../../validation/values.js';
import type { Problem } from '../../contract.js';
import { checkMaxPoints, MOST_POINTS } from '../sampling/bank.js';

/** The paper's lengths go with a first radius of 10, and ours are in first radii. */
export const PAPER_RADIUS = 10;
/** Ten from 0.1 to 5.1, in the paper's units. */
const LENGTHS = /* @__PURE__ */ Array.from(
  { length: 10 },
  (_, i) => (0.1 + (5 * i) / 9) / PAPER_RADIUS,
);

export interface MultifidelityOptions {
  /** The correlation lengths ξ that the likelihood chooses from, in first radii. One fixes it. */
  readonly lengths: readonly number[];
  /** The most points in an error model. Default 50, or 2n + 1 if that is more. */
  readonly maxPoints: number | undefined;
  /** For each cheap model, k calibrates it at every kth point. Default: all at every point. */
  readonly schedule: readonly number[] | undefined;
  /** ε: the slope that counts as zero, per first radius. */
  readonly gradientTolerance: number | undefined;
  /** The run ends at a step this short in a small region, in first radii. */
  readonly stepTolerance: number | undefined;
}

export function readMultifidelityOptions(read: OptionReader): MultifidelityOptions {
  const lengths = read.numbers('lengths', { min: 1e-12, max: 1e12 }) ?? LENGTHS;
  if (lengths.length === 0)
    throw invalidOption('methodOptions.lengths must hold at least one length.');
  return {
    lengths,
    maxPoints: read.integer('maxPoints', { min: 2, max: MOST_POINTS }),
    schedule: read.numbers('schedule', { integer: true, min: 1 }),
    gradientTolerance: read.number('gradientTolerance', { min: 0 }),
    stepTolerance: read.number('stepTolerance', { min: 0 }),
  };
}

export function checkOptions(
  { dimension, lowFidelity }: Problem,
  { maxPoints, schedule }: MultifidelityOptions,
): void {
  checkMaxPoints(maxPoints ?? Infinity, dimension + 1);
  if (schedule && (schedule.length !== lowFidelity.length || !schedule.includes(1))) {
    throw invalidOption(
      `methodOptions.schedule needs one number for each of the ${lowFidelity.length} lowFidelity models, and one of them must be 1.`,
    );
  }
}
