import type { OptionReader } from '../../../validation/option-reader.js';

const PHASES = ['rbf', 'uniform', 'boundary'] as const;

export interface RobustOptions {
  /** How Phase 2 looks for a bad scenario. Default `'rbf'`. */
  readonly secondPhase: (typeof PHASES)[number];
  /** Your own Phase 2, in place of `secondPhase`: the worst scenario at x. */
  readonly worstScenario: ((x: number[]) => ArrayLike<number>) | undefined;
  /** β: Phase 2 draws ⌈βm⌉ scenarios of m components. Default 2. */
  readonly samplesPerComponent: number;
  /** U⁰. Default: the centre of a box, the ends of a ball's axes, or the first of a list. */
  readonly initialScenarios: readonly (readonly number[])[] | undefined;
  /** For a set of another shape: maps a scenario of the ball or box to the nearest one of yours. */
  readonly project: ((u: number[]) => ArrayLike<number>) | undefined;
  /** Whether to fit the shared Hessian B. Default true. */
  readonly curvature: boolean;
  /** What a good step doubles to give the next radius. Default `'step'`; the paper's is `'radius'`. */
  readonly growth: 'step' | 'radius';
  /** η₂: a step counts only if Δ < η₂χ. Default: no such test. */
  readonly acceptability: number | undefined;
  /** The unit of f. The paper's is 1; by default it follows the first model. */
  readonly valueScale: number | undefined;
}

export function readRobustOptions(read: OptionReader): RobustOptions {
  return {
    secondPhase: read.choice('secondPhase', PHASES) ?? 'rbf',
    worstScenario: read.callback('worstScenario'),
    samplesPerComponent: read.number('samplesPerComponent', { min: 0, max: 1000 }) ?? 2,
    initialScenarios: read.rows('initialScenarios'),
    project: read.callback('project'),
    curvature: read.flag('curvature') ?? true,
    growth: read.choice('growth', ['step', 'radius'] as const) ?? 'step',
    acceptability: read.number('acceptability', { above: 0 }),
    valueScale: read.number('valueScale', { above: 0 }),
  };
}
