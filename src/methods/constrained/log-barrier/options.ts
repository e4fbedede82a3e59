import type { OptionReader } from '../../../validation/option-reader.js';

export interface LogBarrierOptions {
  /** ν, the power of the exterior penalty. Default 2; the paper's experiments use 1.1. */
  readonly penaltyPower: number;
  /** γ: a step of length a must lower the merit by γa². Default 1e-6. */
  readonly sufficientDecrease: number;
  /** θ, the factor on a failed step and on the weights ε. Default 0.5. */
  readonly shrink: number;
  /** 1/δ, the factor by which a good step grows. Default 2. */
  readonly expansion: number;
  /** p: the weights fall once the steps are below εᵖ. Default 2. */
  readonly updatePower: number;
  /** Step 3: after a sweep, also search along the way that it went. Default true. */
  readonly extrapolate: boolean;
  /** Ends an expansion where the merit turns upwards, not hard against the barrier. Default true. */
  readonly keepClear: boolean;
  /** The unit of f. The paper's is 1; by default it follows the first moves. */
  readonly valueScale: number | undefined;
  /** Indices of inequalities that must hold strictly at the start. */
  readonly unrelaxable: readonly number[];
  /** A cheap test. Points that fail it count as outside the barrier, and are never asked. */
  readonly isInside: ((x: number[]) => boolean) | undefined;
}

export function readLogBarrierOptions(read: OptionReader): LogBarrierOptions {
  return {
    penaltyPower: read.number('penaltyPower', { above: 1, max: 3 }) ?? 2,
    sufficientDecrease: read.number('sufficientDecrease', { above: 0 }) ?? 1e-6,
    shrink: read.number('shrink', { above: 0, below: 1 }) ?? 0.5,
    expansion: read.number('expansion', { above: 1 }) ?? 2,
    updatePower: read.number('updatePower', { above: 1 }) ?? 2,
    extrapolate: read.flag('extrapolate') ?? true,
    keepClear: read.flag('keepClear') ?? true,
    valueScale: read.number('valueScale', { above: 0 }),
    unrelaxable: read.numbers('unrelaxable', { min: 0, integer: true }) ?? [],
    isInside: read.callback('isInside'),
  };
}
