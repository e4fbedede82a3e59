import type { OptionReader } from '../../../validation/option-reader.js';
import { invalidOption } from '../../../validation/values.js';

export interface SvrOptions {
  /** Default `'svr'`. */
  readonly model: 'svr' | 'interpolation';
  /** Default 2. */
  readonly degree: 1 | 2;
  /** Keeps the samples poised and near, and ties ε and C to their radius. Default true. */
  readonly safeguards: boolean;
  /** The amplitude of the noise: the least ε. By default it is measured, if the problem is noisy. */
  readonly epsilon: number | undefined;
  /** C, in units of `valueScale`. Default 1e8. */
  readonly penalty: number;
  /** The unit of f. The paper's is 1; by default it follows the first samples. */
  readonly valueScale: number | undefined;
  /** β: no step is taken while the sample radius exceeds this times the slope. Default 1. */
  readonly criticality: number;
  /** τ₁ and τ₂. Defaults 0.6 and 1.5. */
  readonly shrink: number;
  readonly expand: number;
  /** η, η₁ and η₂. Defaults 0.1, 0.3 and 0.6. */
  readonly acceptAbove: number;
  readonly shrinkBelow: number;
  readonly expandAbove: number;
  /** Default: none. */
  readonly maxIterations: number;
  /** A ball that no point leaves. */
  readonly ball: { readonly center: readonly number[]; readonly radius: number } | undefined;
  /** The nearest point of a closed convex set that no point leaves. */
  readonly projection: ((x: number[]) => ArrayLike<number>) | undefined;
}

export function readSvrOptions(read: OptionReader): SvrOptions {
  const options: SvrOptions = {
    model: read.choice('model', ['svr', 'interpolation']) ?? 'svr',
    degree: read.integer('degree', { min: 1, max: 2 }) === 1 ? 1 : 2,
    safeguards: read.flag('safeguards') ?? true,
    epsilon: read.number('epsilon', { min: 0 }),
    penalty: read.number('penalty', { above: 0 }) ?? 1e8,
    valueScale: read.number('valueScale', { above: 0 }),
    criticality: read.number('criticality', { above: 0 }) ?? 1,
    shrink: read.number('shrink', { above: 0, max: 0.99 }) ?? 0.6,
    expand: read.number('expand', { min: 1 }) ?? 1.5,
    acceptAbove: read.number('acceptAbove', { min: 0 }) ?? 0.1,
    shrinkBelow: read.number('shrinkBelow', { above: 0, below: 1 }) ?? 0.3,
    expandAbove: read.number('expandAbove', { above: 0 }) ?? 0.6,
    maxIterations: read.integer('maxIterations', { min: 1, infinite: true }) ?? Infinity,
    ball: read.group('ball', readBall),
    projection: read.callback('projection'),
  };
  const { acceptAbove, shrinkBelow, expandAbove } = options;
  if (acceptAbove < shrinkBelow && shrinkBelow <= expandAbove) return options;
  throw invalidOption(
    `methodOptions needs acceptAbove < shrinkBelow ≤ expandAbove, but they are ${acceptAbove}, ${shrinkBelow} and ${expandAbove}.`,
  );
}

function readBall(read: OptionReader): SvrOptions['ball'] {
  const center = read.numbers('center');
  const radius = read.number('radius', { above: 0 });
  read.refuseUnread();
  if (center && radius) return { center, radius };
  throw invalidOption('methodOptions.ball needs both a center and a radius.');
}
