import { isList } from '../../../validation/messages.js';
import type { OptionReader } from '../../../validation/option-reader.js';
import { checkNumber, checkNumbers, invalidOption } from '../../../validation/values.js';

export interface GlobalizedNelderMeadOptions {
  /** The first λ: one number for all the inequalities, or one each. Default 0. */
  readonly penalties: number | readonly number[];
  /** s: a penalty grows by this times its violation. 0 fixes them. By default it follows the slopes. */
  readonly penaltyStep: number | undefined;
  /** Nᵣ: a restart is at the least visited of this many random points. Default 10. */
  readonly candidates: number;
  /** α: the variance of the visit density's kernel, over the squared width of the box. Default 0.01. */
  readonly kernelVariance: number;
  /** A simplex whose values differ by no more than this is flat. By default it is relative. */
  readonly flatTolerance: number | undefined;
  /** The run stops when this many searches in a row find no new minimum. Default 100. */
  readonly patience: number;
}

export function readGlobalizedOptions(read: OptionReader): GlobalizedNelderMeadOptions {
  const checkPenalties = (value: unknown, name: string): number | number[] =>
    isList(value) ? checkNumbers(name, value, { min: 0 }) : checkNumber(name, value, { min: 0 });
  return {
    penalties: read.custom('penalties', checkPenalties) ?? 0,
    penaltyStep: read.number('penaltyStep', { min: 0 }),
    candidates: read.integer('candidates', { min: 1, max: 10_000 }) ?? 10,
    kernelVariance: read.number('kernelVariance', { above: 0 }) ?? 0.01,
    flatTolerance: read.number('flatTolerance', { min: 0 }),
    patience: read.integer('patience', { min: 1, infinite: true }) ?? 100,
  };
}

export function checkPenaltyCount(count: number, { penalties }: GlobalizedNelderMeadOptions): void {
  if (typeof penalties === 'number' || penalties.length === count) return;
  throw invalidOption(
    `methodOptions.penalties lists ${penalties.length}, but the outcome has ${count} inequalities. Give one for each, or one number for all.`,
  );
}
