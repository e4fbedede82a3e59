// What a reader must know before trusting the figures.
import { type CheckedOutcome, isFailure, valueOf } from '../../problem/outcome.js';
import type { Covariance } from './covariance.js';
import type { Derivatives } from './differences.js';
import type { SensitivityPlan } from './plan.js';
import type { Sensitivity } from './types.js';

export interface Findings {
  readonly plan: SensitivityPlan;
  readonly outcomes: readonly CheckedOutcome[];
  readonly derivatives: readonly Derivatives[];
  readonly covariance: Covariance | undefined;
}

/** A Jacobian column that changes by this share over one step is unreliable. */
const STRONG_BEND = 0.3;

export function notesOn(report: Omit<Sensitivity, 'notes'>, findings: Findings): string[] {
  return [...aboutParameters(report, findings), ...aboutBatch(report, findings)].flatMap(
    (note) => note || [],
  );
}

function aboutParameters(
  { parameters, fit }: Omit<Sensitivity, 'notes'>,
  { plan, derivatives }: Findings,
): (string | false)[] {
  const note = (names: string[], text: string): string | false =>
    names.length > 0 && `${names.join(', ')}: ${text}`;
  const nameOf = ({ index }: { index: number }): string => plan.axes[index].variable.name;
  const named = (test: (parameter: (typeof parameters)[number]) => unknown): string[] =>
    parameters.filter(test).map(({ name }) => name);
  const stuck = plan.axes
    .filter(({ variable, values }) => variable.lower < variable.upper && values.length === 0)
    .map(nameOf);
  return [
    note(stuck, 'no room to move alone within the bounds and the linear constraints.'),
    note(
      named(
        ({ name, kind, effect }) =>
          kind !== 'fixed' && effect === undefined && !stuck.includes(name),
      ),
      'the evaluations nearby failed, so the effect is unknown. Try a smaller step.',
    ),
    note(
      named(({ kind, bound }) => kind === 'continuous' && bound),
      `on a bound, and held there for the flat directions${fit ? ' and the standard errors' : ''}.`,
    ),
    note(
      named(({ kind, effect }) => kind === 'continuous' && effect === 0),
      'no change at all was seen. If the program prints few digits, try a larger step.',
    ),
    note(
      derivatives.filter(({ bend }) => bend > STRONG_BEND).map(nameOf),
      'the residuals are far from linear over the step. Try a smaller step, or a larger one if they are noisy.',
    ),
    note(
      named(({ standardError }) => standardError === Infinity),
      'not determined by the data. Fix one, or simplify the model.',
    ),
  ];
}

function aboutBatch(
  { value, flatDirections }: Omit<Sensitivity, 'notes'>,
  { plan, outcomes, covariance }: Findings,
): (string | false)[] {
  const { sign, noisy, uncertainty } = plan.study;
  const successes = outcomes.flatMap((outcome) => (isFailure(outcome) ? [] : [outcome]));
  const measured = typeof successes[0] === 'number' ? {} : successes[0];
  const isConstrained = 'inequalities' in measured || 'equalities' in measured;
  const failures = outcomes.length - successes.length;
  const hasBetter = successes.some((outcome) => sign * valueOf(outcome) < sign * value);
  const isShort = (covariance?.distanceToMinimum ?? 0) > 0.5;
  return [
    failures > 0 && `${failures} of the ${outcomes.length} evaluations failed.`,
    !flatDirections &&
      `Flat directions are unknown: ${plan.pairs ? 'both points of a pair failed' : 'the parameters were not moved in pairs'}.`,
    'residuals' in measured &&
      !covariance &&
      'Standard errors need a free continuous parameter, and more residuals than such parameters.',
    isConstrained && 'The figures are for the value alone. A move may break a constraint.',
    noisy && 'The study is noisy, so small effects may be noise.',
    !!uncertainty && 'The figures are for the worst scenario alone. A move may make another worse.',
    !isConstrained &&
      !noisy &&
      !uncertainty &&
      (hasBetter || isShort) &&
      'There are better points nearby. Continue the study before you rely on these figures.',
  ];
}
