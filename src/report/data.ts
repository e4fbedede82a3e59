// A run as columns of plain data, for plotting. Rows are the warm start, then the trials as told.
import type { Entry } from '../engine/entry.js';
import type { Run } from '../engine/run.js';
import { isFailure } from '../problem/outcome.js';
import { shorten } from './format.js';

/** Past this many coordinates, the parameter plots show a sample, so that the file stays small. */
const MAX_COORDINATES = 1_000_000;
const COORDINATE_DIGITS = 9;
const MAX_REASON_LENGTH = 2000;

export interface ParameterColumn {
  readonly name: string;
  readonly log: boolean;
  readonly integer: boolean;
  readonly choices?: readonly string[];
  /** One for each of `RunData.sampled`. */
  readonly values: readonly number[];
}

export interface RunData {
  readonly maximize: boolean;
  /** How many rows came as a warm start. */
  readonly warmStart: number;
  readonly ids: readonly number[];
  /** `null` where the evaluation failed. */
  readonly values: readonly (number | null)[];
  /** Empty if the problem has no constraints. */
  readonly violations: readonly (number | null)[];
  readonly tolerance: number;
  /** The rows that were feasible and better than all before them. */
  readonly records: readonly number[];
  /** Commonest first. */
  readonly failures: readonly { readonly reason: string; readonly rows: readonly number[] }[];
  /** The rows that the parameter plots show. */
  readonly sampled: readonly number[];
  /** The free ones. */
  readonly parameters: readonly ParameterColumn[];
}

export function dataOf(run: Run): RunData {
  const { ledger, settings } = run;
  const entries = [...ledger.warmStart, ...ledger.told];
  const records = recordsIn(entries, run);
  const free = [...settings.variables.entries()].filter(([, { lower, upper }]) => lower < upper);
  const sampled = sampleRows(entries.length, free.length, records.at(-1));
  const isConstrained = settings.linear !== undefined || entries.some(hasConstraints);
  const ifSucceeded = (entry: Entry, value: number): number | null =>
    entry.succeeded ? value : null;
  return {
    maximize: settings.sign < 0,
    warmStart: ledger.warmStart.length,
    ids: entries.map(({ id }) => id),
    values: entries.map((entry) => ifSucceeded(entry, settings.sign * entry.value)),
    violations: isConstrained ? entries.map((entry) => ifSucceeded(entry, entry.violation)) : [],
    tolerance: settings.constraintTolerance,
    records,
    failures: failuresIn(entries),
    sampled,
    parameters: free.map(([i, { name, logarithmic, integer, choices }]) => ({
      name,
      log: logarithmic,
      integer,
      choices: choices?.map(String),
      values: sampled.map((row) => rounded(entries[row].x[i])),
    })),
  };
}

function rounded(value: number): number {
  return Number.isInteger(value) ? value : Number(value.toPrecision(COORDINATE_DIGITS));
}

function hasConstraints({ outcome }: Entry): boolean {
  return typeof outcome === 'object' && ('inequalities' in outcome || 'equalities' in outcome);
}

function recordsIn(entries: readonly Entry[], { ledger }: Run): number[] {
  const records: number[] = [];
  let least = Infinity;
  entries.forEach((entry, row) => {
    if (entry.value >= least || !ledger.isFeasible(entry) || entry.tags?.fidelity === 'noisy')
      return;
    least = entry.value;
    records.push(row);
  });
  return records;
}

function sampleRows(count: number, width: number, bestRow: number | undefined): number[] {
  const stride = Math.max(1, Math.ceil((count * width) / MAX_COORDINATES));
  const rows = Array.from({ length: count }, (_, row) => row);
  return rows.filter((row) => row % stride === 0 || row === bestRow);
}

function failuresIn(entries: readonly Entry[]): RunData['failures'] {
  const byReason = new Map<string, number[]>();
  entries.forEach(({ outcome }, row) => {
    if (outcome === undefined || !isFailure(outcome)) return;
    const reason = shorten(outcome.failed, MAX_REASON_LENGTH);
    const rows = byReason.get(reason) ?? [];
    byReason.set(reason, rows);
    rows.push(row);
  });
  const groups = [...byReason].map(([reason, rows]) => ({ reason, rows }));
  return groups.sort((a, b) => b.rows.length - a.rows.length);
}
