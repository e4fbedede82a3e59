// Brings a run back from its journal, by replaying it.
import { messageOf, ThalwegError } from '../errors.js';
import type { Method } from '../methods/contract.js';
import { readLimits, readSettings, type Settings } from '../problem/settings.js';
import type { CheapModel, Limits } from '../problem/types.js';
import { isRecord } from '../validation/messages.js';
import { readOptions } from '../validation/option-reader.js';
import { invalidOption } from '../validation/values.js';
import { Entry } from './entry.js';
import {
  type AskRecord,
  damagedLine,
  type Journal,
  type JournalHeader,
  type JournalRecord,
} from './journal.js';
import { Run } from './run.js';
import type { TrialTags } from './types.js';

/** New limits, and the functions that a journal cannot hold. */
export interface RestoreOptions extends Limits {
  readonly lowFidelity?: CheapModel | readonly CheapModel[];
  /** Only those that are functions. */
  readonly methodOptions?: Readonly<Record<string, unknown>>;
}

/**
 * Continues a run. Where the method no longer asks what the journal says, it starts afresh from all
 * the evaluations. `recordsFrom(journal.records.length)` is what restoring added to the journal.
 */
export function restoreRun(
  journal: Journal,
  registry: readonly Method[],
  options: unknown = {},
): Run {
  const { limits, functions } = readOptions(options, '', (read) => ({
    limits: readLimits(read),
    functions: {
      lowFidelity: read.custom('lowFidelity', (value) => value),
      methodOptions: read.custom('methodOptions', (value) => value),
    },
  }));
  const run = new Run(settingsFrom(withFunctions(journal.header, functions), registry));
  const lastRestart = journal.records.map((record) => 'restart' in record).lastIndexOf(true);
  let isFollowing = lastRestart < 0;
  if (isFollowing) run.startMethod();
  forEachRecord(journal, (record, index) => {
    if (isFollowing && follow(run, record)) return;
    if (isFollowing) run.dropMethod();
    load(run, record);
    isFollowing = index === lastRestart;
    if (isFollowing) run.startMethod();
  });
  if (!isFollowing) run.startMethod().record({ restart: true });
  if (run.rules.differFrom(limits)) run.record({ limits });
  run.changeLimits(limits);
  return run;
}

/** Reads a run without its method, in time linear in its length. It knows only the user's stopping rules. */
export function loadRun(journal: Journal, registry: readonly Method[]): Run {
  const run = new Run(recordedSettings(journal.header, registry));
  forEachRecord(journal, (record) => load(run, record));
  return run;
}

/** The settings in a header, good for reading: the functions that it lacks have no value. */
export function recordedSettings(
  { options, functions = [] }: JournalHeader,
  registry: readonly Method[],
): Settings {
  const lowFidelity = functions.includes('lowFidelity') ? { lowFidelity: (): number => NaN } : {};
  return settingsFrom({ ...options, ...lowFidelity }, registry);
}

function withFunctions(
  { options, functions = [] }: JournalHeader,
  given: Record<string, unknown>,
): Record<string, unknown> {
  const merged = { ...options };
  for (const path of functions) {
    const [key, inner] = String(path).split('.');
    const outer = given[key];
    const value = inner === undefined ? outer : isRecord(outer) ? outer[inner] : undefined;
    if (value === undefined) {
      throw invalidOption(
        `This run used ${path}, a function that a journal cannot hold. Pass it again: restoreOptimizer(text, { ${key} }).`,
      );
    }
    merged[key] = inner === undefined ? value : { ...(merged[key] as object), [inner]: value };
  }
  return merged;
}

function settingsFrom(options: Record<string, unknown>, registry: readonly Method[]): Settings {
  try {
    return readSettings(options, registry);
  } catch (error) {
    if (!(error instanceof ThalwegError) || error.code === 'wasm-unavailable') throw error;
    throw damagedLine(1, `has options that cannot be used. ${error.message}`, error);
  }
}

function forEachRecord(
  { records, lines }: Journal,
  visit: (record: JournalRecord, index: number) => void,
): void {
  let index = 0;
  try {
    for (; index < records.length; index++) visit(records[index], index);
  } catch (error) {
    throw damagedLine(lines[index], `cannot be used. ${messageOf(error)}`, error);
  }
}

/** Applies a record through the method. False, with the ledger untouched, if the method disagrees. */
function follow(run: Run, record: JournalRecord): boolean {
  if (!('ask' in record || 'wait' in record)) {
    const toldBefore = run.ledger.told.length;
    try {
      load(run, record);
    } catch (error) {
      // The outcome was sound and is kept. The method broke on it, and has ended as it did then.
      if (run.ledger.told.length === toldBefore) throw error;
    }
    return true;
  }
  const recorded = 'ask' in record ? entryOf(run, record) : undefined;
  let proposed: Entry | undefined;
  try {
    proposed = run.propose();
  } catch {
    return false;
  }
  if (recorded ? !proposed?.matches(recorded) : proposed) return false;
  if (proposed) run.open(proposed);
  else run.record(record);
  return true;
}

/** Applies a record as it stands. */
function load(run: Run, record: JournalRecord): void {
  if ('ask' in record) return run.open(entryOf(run, record));
  if ('tell' in record) return run.tell(record.tell, record.outcome);
  if ('limits' in record) run.changeLimits(readOptions(record.limits, 'limits', readLimits));
  run.record(record);
}

function entryOf({ ledger, settings }: Run, { ask, x, fidelity, u, errorBound }: AskRecord): Entry {
  if (ask !== ledger.trials.length)
    throw new Error(
      `It asks trial ${ask} where trial ${ledger.trials.length} is due: a line is missing or repeated.`,
    );
  if (x.length !== settings.variables.length || !ledger.allows(x))
    throw new Error("Its point does not fit the run's variables.");
  const tags: TrialTags = {
    ...(fidelity && { fidelity }),
    ...(u && { u }),
    ...(errorBound !== undefined && { errorBound }),
  };
  return new Entry(x, Object.keys(tags).length > 0 ? tags : undefined);
}
