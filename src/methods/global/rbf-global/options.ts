import { RADIAL_BASES, type RadialBasisName } from '../../../models/rbf/basis.js';
import type { OptionReader } from '../../../validation/option-reader.js';
import { invalidOption } from '../../../validation/values.js';

const DESIGNS = ['maximin', 'uncorrelated', 'all-corners', 'adjacent-corners'] as const;
const SCALINGS = ['off', 'log', 'affine'] as const;

/** A cheaper, rougher form of the objective, asked for by `trial.fidelity === 'noisy'`. */
export interface NoisyOracle {
  /** A noisy value is within relativeError·|value| + absoluteError of the truth. */
  readonly relativeError?: number;
  readonly absoluteError?: number;
  /** The most noisy evaluations. Default 225. */
  readonly maxEvaluations?: number;
}

export interface RbfGlobalOptions {
  readonly basis: RadialBasisName | 'auto';
  readonly shape: number;
  readonly design: (typeof DESIGNS)[number];
  /** The points of a Latin hypercube. Default n + 1. */
  readonly designSize: number | undefined;
  /** κ, the global steps in a cycle. */
  readonly globalSteps: number;
  /** Whether each cycle opens with the paper's InfStep. */
  readonly explorationStep: boolean;
  readonly unitCube: boolean | undefined;
  readonly clipping: boolean;
  readonly scaling: (typeof SCALINGS)[number];
  readonly dynamicCeiling: boolean;
  /** The paper's B. */
  readonly restrictSearch: boolean;
  /** The paper's L. */
  readonly repeatLocalStep: boolean;
  /** The paper's R: a search has stalled after this many cycles with a gain under `stallGain`. */
  readonly stallCycles: number;
  readonly stallGain: number;
  /** The run ends when this many restarts in a row have found nothing better. */
  readonly idleRestarts: number;
  readonly noisyOracle: NoisyOracle | undefined;
}

export function readRbfGlobalOptions(read: OptionReader): RbfGlobalOptions {
  return {
    basis: read.choice('basis', ['auto', ...RADIAL_BASES]) ?? 'auto',
    shape: read.number('shape', { above: 0 }) ?? 1,
    design: read.choice('design', DESIGNS) ?? 'maximin',
    designSize: read.integer('designSize', { min: 2, max: 300 }),
    globalSteps: read.integer('globalSteps', { min: 1, max: 100 }) ?? 5,
    explorationStep: read.flag('explorationStep') ?? false,
    unitCube: read.flag('unitCube'),
    clipping: read.flag('clipping') ?? true,
    scaling: read.choice('scaling', SCALINGS) ?? 'off',
    dynamicCeiling: read.flag('dynamicCeiling') ?? true,
    restrictSearch: read.flag('restrictSearch') ?? true,
    repeatLocalStep: read.flag('repeatLocalStep') ?? true,
    stallCycles: read.integer('stallCycles', { min: 1 }) ?? 5,
    stallGain: read.number('stallGain', { min: 0 }) ?? 1e-3,
    idleRestarts: read.integer('idleRestarts', { min: 0 }) ?? 5,
    noisyOracle: read.group('noisyOracle', readNoisyOracle),
  };
}

function readNoisyOracle(read: OptionReader): NoisyOracle {
  const relativeError = read.number('relativeError', { min: 0, below: 1 });
  const absoluteError = read.number('absoluteError', { min: 0 });
  const maxEvaluations = read.integer('maxEvaluations', { min: 1 });
  read.refuseUnread();
  if (relativeError === undefined && absoluteError === undefined)
    throw invalidOption('methodOptions.noisyOracle needs relativeError, absoluteError or both.');
  return { relativeError, absoluteError, maxEvaluations };
}
