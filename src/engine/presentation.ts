// Copies of the run's state, in the user's terms.
import type { Json, Report } from '../methods/contract.js';
import { copyOutcome, isFailure, LISTS } from '../problem/outcome.js';
import { paramsAt } from '../problem/parameters.js';
import type { Settings } from '../problem/settings.js';
import type { Space } from '../problem/space.js';
import type { Entry } from './entry.js';
import type { Ledger } from './ledger.js';
import { expand } from './samples.js';
import type { Evaluation, Result, Solution, Status, Trial } from './types.js';

export interface Ending {
  readonly status: Status;
  readonly message: string;
}

export function trialOf({ id, x, tags }: Entry, { named, variables }: Settings): Trial {
  const trial = { id, x: x.slice() } as Trial;
  if (named) trial.params = paramsAt(variables, x);
  return tags ? Object.assign(trial, tags, tags.u && { u: tags.u.slice() }) : trial;
}

export function evaluationOf(entry: Entry, settings: Settings): Evaluation {
  const evaluation = trialOf(entry, settings) as Evaluation;
  const outcome = copyOutcome(entry.outcome ?? NaN);
  evaluation.value = entry.succeeded ? settings.sign * entry.value : undefined;
  evaluation.feasible = entry.violation <= settings.constraintTolerance;
  evaluation.violation = entry.succeeded ? entry.violation : undefined;
  if (isFailure(outcome)) evaluation.failed = outcome.failed;
  else if (typeof outcome === 'object')
    for (const key of LISTS) if (outcome[key]) evaluation[key] = outcome[key];
  evaluation.outcome = outcome;
  return evaluation;
}

/** What the method has to say, and the space that its points are in. */
export interface MethodView {
  readonly report: Report;
  readonly space: Space;
}

/** The method's recommendation if it makes one, else the best point told. */
export function answerOf(
  settings: Settings,
  ledger: Ledger,
  view: MethodView | undefined,
): (Solution & { u?: number[] }) | undefined {
  const recommended = view?.report.recommendation;
  if (
    recommended &&
    Number.isFinite(recommended.value) &&
    recommended.x.every(Number.isFinite) &&
    ledger.best
  ) {
    const { x, value, violation = 0, scenario } = recommended;
    const solution = solutionAt(view.space.toUser(x), expand(value), expand(violation), settings);
    return scenario ? { ...solution, u: Array.from(scenario) } : solution;
  }
  if (!ledger.best) return undefined;
  const { x, value, violation, tags } = ledger.best;
  const solution = solutionAt(x.slice(), value, violation, settings);
  return tags?.u ? { ...solution, u: tags.u.slice() } : solution;
}

function solutionAt(x: number[], value: number, violation: number, settings: Settings): Solution {
  const params = settings.named && { params: paramsAt(settings.variables, x) };
  const feasible = violation <= settings.constraintTolerance;
  return { x, ...params, value: settings.sign * value, feasible, violation } as Solution;
}

export function resultOf(
  settings: Settings,
  ledger: Ledger,
  view: MethodView | undefined,
  ending: Ending,
): Result {
  const answer = answerOf(settings, ledger, view);
  const { status, message } = judge(ending, answer, ledger);
  const unused = settings.history.length - ledger.warmStart.length;
  const notes = [
    message,
    view?.report.note,
    unused > 0 && `${unused} of the history's points are outside the bounds and were not used.`,
  ];
  const unanswered = { x: undefined, value: undefined, feasible: false, violation: undefined };
  const result: Result = Object.assign(answer ?? unanswered, {
    evaluations: ledger.told.length,
    failures: ledger.failures,
    status,
    message: notes.filter(Boolean).join(' '),
    method: settings.method.name,
  });
  if (view?.report.localMinima) {
    result.localMinima = view.report.localMinima.map(({ sample, confirmed }) => ({
      ...solutionAt(
        view.space.toUser(sample.x),
        expand(sample.value),
        expand(sample.violation),
        settings,
      ),
      confirmed,
    }));
  }
  if (view?.report.details)
    result.details = JSON.parse(JSON.stringify(view.report.details)) as Record<string, Json>;
  return result;
}

/** A run with no usable point has not converged, whatever its method thinks. */
function judge(ending: Ending, answer: Solution | undefined, ledger: Ledger): Ending {
  const { status, message } = ending;
  if (status === 'running' || status === 'aborted') return ending;
  const last = ledger.told.at(-1)?.outcome;
  if (!answer && last !== undefined && isFailure(last) && ledger.failures === ledger.told.length) {
    return {
      status: 'failed',
      message: `Every evaluation failed. The last reason: ${last.failed}`,
    };
  }
  if (answer && !answer.feasible) {
    const least = `No feasible point was found; the least violation is ${answer.violation.toPrecision(3)}.`;
    return {
      status: status === 'converged' || status === 'stalled' ? 'infeasible' : status,
      message: `${message} ${least}`,
    };
  }
  return answer && status === 'infeasible' ? { status: 'stalled', message } : ending;
}
