// One step of an experiment. The journal is its only state: it comes in, and goes out longer.
import { parseJournal } from '../../src/engine/journal.js';
import { restoreRun } from '../../src/engine/restore.js';
import { createOptimizer, type Outcome, type Result } from '../../src/index.js';
import { registry } from '../../src/methods/registry.js';
import type { Variable } from '../../src/problem/variables.js';
import { dataOf, type RunData } from '../../src/report/data.js';
import { formatValue } from '../../src/report/format.js';
import { renderReport } from '../../src/report/html.js';
import { optionsOf, type Plan } from './plan.js';

/** A setting is shown to this many digits of its range. */
const DIGITS = 5;

export type Action =
  | { readonly plan: Plan }
  | { readonly journal: string; readonly undo?: true }
  | { readonly journal: string; readonly id: number; readonly outcome: Outcome };

/** Settings are text, one for each of `names`. */
export interface Study {
  readonly journal: string;
  readonly names: readonly string[];
  readonly next: { readonly id: number; readonly settings: string[] } | undefined;
  readonly best: string[] | undefined;
  readonly result: Result;
  readonly noisy: boolean;
  readonly history: readonly { id: number; settings: string[]; value: number | undefined }[];
  readonly data: RunData;
}

export function advanceExperiment(action: Action): Study {
  const run = restoreRun(parseJournal(journalBefore(action)), registry);
  if ('outcome' in action) run.tell(action.id, action.outcome);
  const next = run.pending.at(0) ?? run.ask();
  const { variables, noisy } = run.settings;
  const { result } = run;
  const settingsAt = (x: readonly number[]): string[] =>
    variables.map((variable, i) => settingOf(variable, x[i]));
  return {
    journal: run.save(),
    names: variables.map(({ name }) => name),
    next: next && { id: next.id, settings: settingsAt(next.x) },
    best: result.x && settingsAt(result.x),
    result,
    noisy,
    history: run.history.map(({ id, x, value }) => ({ id, settings: settingsAt(x), value })),
    data: dataOf(run),
  };
}

export function reportExperiment(text: string): string {
  const journal = parseJournal(text);
  return renderReport(journal, restoreRun(journal, registry), { title: 'Experiment' });
}

function journalBefore(action: Action): string {
  if ('plan' in action) return createOptimizer(optionsOf(action.plan)).save();
  const lastTell = 'undo' in action ? action.journal.lastIndexOf('\n{"tell":') : -1;
  return lastTell < 0 ? action.journal : action.journal.slice(0, lastTell + 1);
}

function settingOf({ choices, lower, upper }: Variable, value: number): string {
  const shared = Math.floor(Math.log10(Math.abs(value) / (upper - lower)));
  const digits = Math.min(DIGITS + (shared > 0 ? shared : 0), 17);
  return formatValue(choices?.[value] ?? value, digits);
}
