import type { OptionReader } from '../../../validation/option-reader.js';

const MODELS = ['least-norm', 'least-frobenius', 'subbasis', 'regression'] as const;
export type ModelKind = (typeof MODELS)[number];

export interface TrustFunnelOptions {
  /** How a quadratic is fitted to the sample set. Default `'least-norm'`. */
  readonly model: ModelKind;
  /** ε, the length of the Lagrangian's gradient at which to stop. Default 1e-4. */
  readonly gradientTolerance: number | undefined;
  /** Changes the unit of a function that is very flat or very steep at the start. Default true. */
  readonly scaling: boolean;
  /** Lets a very good step widen the constraints' radius by its whole length. Default true. */
  readonly widening: boolean;
}

export function readTrustFunnelOptions(read: OptionReader): TrustFunnelOptions {
  return {
    model: read.choice('model', MODELS) ?? 'least-norm',
    gradientTolerance: read.number('gradientTolerance', { min: 0 }),
    scaling: read.flag('scaling') ?? true,
    widening: read.flag('widening') ?? true,
  };
}
