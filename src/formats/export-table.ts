// Evaluations as CSV, under headings that the history reader knows.
import type { Evaluation } from '../engine/types.js';
import { LISTS } from '../problem/outcome.js';
import type { Variable } from '../problem/variables.js';
import { type Cell, writeCsv } from './table.js';

export const SINGULAR = {
  residuals: 'residual',
  inequalities: 'inequality',
  equalities: 'equality',
};

/** Columns that appear only if some evaluation has them. */
const OPTIONAL = [
  'errorBound',
  'fidelity',
  'source',
  'finished',
  'seconds',
  'worker',
  'folder',
] as const;

/** A column of Thalweg's own gives way to a parameter of the same name. */
export function ownName(name: string, taken: readonly string[]): string {
  return taken.some((other) => other.toLowerCase() === name.toLowerCase()) ? `trial.${name}` : name;
}

/** An evaluation, with what the journal knows beside it. */
export interface RecordedEvaluation extends Evaluation {
  /** Where it came from, if it is not one of the run's trials. */
  source?: 'history' | 'sensitivity';
  outputs?: Readonly<Record<string, number>>;
  /** ISO 8601. */
  finished?: string;
  seconds?: number;
  worker?: string | number;
  /** The trial's folder and, if it failed, its log. */
  folder?: string;
  log?: string;
}

type Column = readonly [name: string, cell: (evaluation: RecordedEvaluation) => Cell];

export function writeEvaluations(
  evaluations: readonly RecordedEvaluation[],
  variables: readonly Variable[],
): string {
  const outputNames = Object.keys(evaluations.find(({ outputs }) => outputs)?.outputs ?? {});
  const names = variables.map(({ name }) => name);
  const own = ([name, cell]: Column): Column => [ownName(name, [...names, ...outputNames]), cell];
  const optional = (key: (typeof OPTIONAL)[number]): Column[] => {
    const cell = (evaluation: RecordedEvaluation): Cell =>
      key === 'errorBound' ? errorBoundOf(evaluation) : evaluation[key];
    return evaluations.some((evaluation) => cell(evaluation) !== undefined) ? [[key, cell]] : [];
  };
  const numbered = (key: keyof typeof SINGULAR | 'u'): Column[] =>
    (evaluations.find((evaluation) => evaluation[key])?.[key] ?? []).map((_, i) => [
      key === 'u' ? `u[${i}]` : `${SINGULAR[key]}${i + 1}`,
      (evaluation) => evaluation[key]?.[i],
    ]);
  const columns: Column[] = [
    own(['id', ({ id, source }) => (source ? undefined : id)]),
    ...names.map((name, i): Column => [name, ({ x, params }) => (params ? params[name] : x[i])]),
    own(['value', ({ value }) => value]),
    ...outputNames.map((name): Column => [name, ({ outputs }) => outputs?.[name]]),
    ...[
      ['feasible', ({ feasible }) => feasible] satisfies Column,
      ['failed', ({ failed }) => failed] satisfies Column,
      ...([...LISTS, 'u'] as const).flatMap(numbered),
      ...OPTIONAL.flatMap(optional),
    ].map(own),
  ];
  const rows = evaluations.map((evaluation) => columns.map(([, cell]) => cell(evaluation)));
  return writeCsv([columns.map(([name]) => name), ...rows]);
}

function errorBoundOf({ outcome }: Evaluation): number | undefined {
  return typeof outcome === 'object' && 'errorBound' in outcome ? outcome.errorBound : undefined;
}
