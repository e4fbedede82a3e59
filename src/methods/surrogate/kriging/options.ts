import type { OptionReader } from '../../../validation/option-reader.js';
import { invalidOption } from '../../../validation/values.js';
import { MOST_POINTS } from '../sampling/bank.js';

/** Table 4: μ1 and μ2. */
const PRESETS = { V1: [0.5, 1], V2: [0.5, 0.95], V3: [0.75, 0.95], V4: [1, 0.95] };

export interface KrigingOptions {
  /** The paper's choices of `leastVolume` and `memory`. Default `'V2'`. */
  readonly preset: keyof typeof PRESETS;
  /** μ1: the least volume of the simplex, as a share of a regular one's. */
  readonly leastVolume: number;
  /** μ2: the weight of the old curvature in the filter. With 1 the region stays a ball. */
  readonly memory: number;
  /** The model's Hessian, filtered (default), or the BFGS update of its gradients. */
  readonly curvature: 'filter' | 'bfgs';
  /** The least and greatest θ in exp(−Σ θ·d²), on standardised axes. Default 0.01 and 0.1. */
  readonly thetaRange: readonly number[];
  /** The most points in a model. Default 100. */
  readonly maxPoints: number;
  /** In first radii. Default 3, and more once the search is far from its start. */
  readonly maxRadius: number | undefined;
  /** εg: the run ends at a slope this small, per first radius. */
  readonly gradientTolerance: number | undefined;
  /** The unit of f in that test and in the first curvature. Default 1, or the first slope if less. */
  readonly valueScale: number | undefined;
}

export function readKrigingOptions(read: OptionReader): KrigingOptions {
  const preset = read.choice('preset', ['V1', 'V2', 'V3', 'V4']) ?? 'V2';
  const thetaRange = read.numbers('thetaRange', { above: 0 }, 2) ?? [0.01, 0.1];
  if (thetaRange[0] > thetaRange[1])
    throw invalidOption('methodOptions.thetaRange must give the lesser value first.');
  return {
    preset,
    leastVolume: read.number('leastVolume', { above: 0, max: 1 }) ?? PRESETS[preset][0],
    memory: read.number('memory', { min: 0, max: 1 }) ?? PRESETS[preset][1],
    curvature: read.choice('curvature', ['filter', 'bfgs']) ?? 'filter',
    thetaRange,
    maxPoints: read.integer('maxPoints', { min: 3, max: MOST_POINTS }) ?? 100,
    maxRadius: read.number('maxRadius', { min: 1 }),
    gradientTolerance: read.number('gradientTolerance', { min: 0 }),
    valueScale: read.number('valueScale', { above: 0 }),
  };
}
