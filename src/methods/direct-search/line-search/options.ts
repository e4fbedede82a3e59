import type { OptionReader } from '../../../validation/option-reader.js';

export interface LineSearchOptions {
  /** Algorithm 2, with its quadratic model, or else Algorithm 1. Default: on up to 20 variables. */
  readonly model: boolean | undefined;
  /** The most points in a fit, beyond its N coefficients. The paper's is 5. Default N. */
  readonly sparePoints: number | undefined;
  /** γ: a step of length a must lower f by γa². Default 1e-6. */
  readonly sufficientDecrease: number;
  /** 1 / δ: the growth of a step that succeeds. Default 4. */
  readonly expansion: number;
  /** θ: what is left of a step that fails both ways. Default 0.5. */
  readonly contraction: number;
  /** The unit of f in that fall. The paper's is 1; by default it follows the changes seen. */
  readonly valueScale: number | undefined;
  /** The best value there is. The run stops when `gapTolerance` of the start's gap to it is left. */
  readonly knownBest: number | undefined;
  /** Default 1e-6. */
  readonly gapTolerance: number;
}

export function readLineSearchOptions(read: OptionReader): LineSearchOptions {
  return {
    model: read.flag('model'),
    sparePoints: read.integer('sparePoints', { min: 0, max: 10_000 }),
    sufficientDecrease: read.number('sufficientDecrease', { above: 0 }) ?? 1e-6,
    expansion: read.number('expansion', { above: 1 }) ?? 4,
    contraction: read.number('contraction', { above: 0, below: 1 }) ?? 0.5,
    valueScale: read.number('valueScale', { above: 0 }),
    knownBest: read.number('knownBest'),
    gapTolerance: read.number('gapTolerance', { min: 0, below: 1 }) ?? 1e-6,
  };
}
