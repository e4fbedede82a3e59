// Opens a study's journal: starts it, continues it, or sets it aside and starts another.
import { randomUUID } from 'node:crypto';
import type { Journal } from '../../engine/journal.js';
import { loadRun, recordedSettings, restoreRun } from '../../engine/restore.js';
import { Run } from '../../engine/run.js';
import { ThalwegError } from '../../errors.js';
import { invalidFile } from '../../formats/text.js';
import { counted } from '../../formats/words.js';
import type { Json } from '../../methods/contract.js';
import { registry } from '../../methods/registry.js';
import { readSettings, type Settings } from '../../problem/settings.js';
import { displayPath, statOf } from '../files.js';
import { inJournal, JournalFile } from '../journal/file.js';
import type { Tenure } from '../journal/lock.js';
import { type Notes, notesIn, standingResult } from '../journal/notes.js';
import { RecordedRun } from '../journal/recorded-run.js';
import { Snapshot } from '../journal/snapshot.js';
import { changesSince, keyOf } from './changes.js';
import { carryOver } from './history.js';
import type { Notify, Study } from './types.js';

export interface Opening {
  readonly journal: string;
  readonly tenure: Tenure;
  /** If the study has changed, start a new journal from the old one's evaluations. */
  readonly reuse?: boolean;
  /** Set any earlier journal aside. */
  readonly fresh?: boolean;
  /** A fingerprint of the program that is about to run. */
  readonly program?: string;
  readonly notify: Notify;
}

const MOST_CHANGES_SHOWN = 8;

async function withJournalFile<T>(
  path: string,
  tenure: Tenure,
  use: (file: JournalFile) => T,
): Promise<T> {
  const file = await JournalFile.open(path, tenure);
  try {
    return use(file);
  } catch (error) {
    file.close();
    throw error;
  }
}

/** With the method where it left off, ready to be asked. */
export function openRun(study: Study, opening: Opening): Promise<RecordedRun> {
  const { notify, program } = opening;
  return withJournalFile(opening.journal, opening.tenure, (file) => {
    if (opening.fresh) return begin(study, study.settings, file, opening, true);
    const { journal, isTorn } = file.read();
    if (!journal) return begin(study, study.settings, file, opening, false);
    const name = displayPath(file.path);
    const noted = notesIn(journal, 'study').at(-1);
    const before = inJournal(file.path, () => recordedSettings(journal.header, registry));
    const changes = changesSince(before, noted ? noted.outputs : study.outputs, study);
    const isNewProgram = program !== undefined && (noted?.program ?? program) !== program;
    if (isFruitless(journal, changes.length > 0 || isNewProgram, opening)) {
      notify(`No evaluation in ${name} succeeded, so the study starts again.`);
      return begin(study, study.settings, file, opening, true);
    }
    if (changes.length > 0) {
      if (!opening.reuse) throw studyChanged(name, changes);
      return begin(
        study,
        withReused(study, new Snapshot(file.path, journal), notify),
        file,
        opening,
        true,
      );
    }
    const recorded = resume(study, journal, file, {
      id: randomUUID(),
      outputs: study.outputs,
      ...noted,
      ...(program && { program }),
    });
    if (!noted || (program && noted.program !== program))
      recorded.note('study', recorded.study as Notes['study']);
    if (isTorn)
      notify(`The last line of ${name} was cut short, as by a crash, and has been dropped.`);
    if (isNewProgram) {
      notify(
        `The command or its files have changed since ${name} was started. Its evaluations still count; if they no longer hold, run with --fresh.`,
      );
    }
    return recorded;
  });
}

/** Without the method, which is quick, and is enough to tell outcomes and add notes. */
export async function openLedger(
  path: string,
  tenure: Tenure,
): Promise<{ recorded: RecordedRun; journal: Journal }> {
  const missing = invalidFile(
    displayPath(path),
    'the study has no journal yet. Start it with run or ask.',
  );
  if (!statOf(path)) throw missing;
  return withJournalFile(path, tenure, (file) => {
    const { journal } = file.read();
    if (!journal) throw missing;
    const run = inJournal(path, () => loadRun(journal, registry));
    const recorded = new RecordedRun(
      run,
      file,
      notesIn(journal, 'study').at(-1),
      journal.records.length,
    );
    return { recorded, journal };
  });
}

/** Failures of a broken program say nothing of the problem, and should not outlive its repair. */
function isFruitless(journal: Journal, hasChanged: boolean, { program }: Opening): boolean {
  const outcomes = journal.records.flatMap((record) => ('tell' in record ? [record.outcome] : []));
  const isFailed = (outcome: unknown): boolean =>
    typeof outcome === 'object' && 'failed' in Object(outcome);
  const hasHistory = journal.header.options.history !== undefined;
  if (program === undefined || hasHistory || !notesIn(journal, 'study')[0]?.program) return false;
  return outcomes.every(isFailed) && (hasChanged || standingResult(journal)?.status === 'failed');
}

function begin(
  study: Study,
  settings: Settings,
  file: JournalFile,
  opening: Opening,
  keepEarlier: boolean,
): RecordedRun {
  const run = study.blaming(() => new Run(settings).startMethod());
  const note = { id: randomUUID(), outputs: study.outputs, program: opening.program };
  run.record({ note: { study: note as Json } });
  const archive = file.begin(run.save(), keepEarlier);
  if (archive) opening.notify(`The earlier journal is kept as ${displayPath(archive)}.`);
  return new RecordedRun(run, file, note, 1);
}

function resume(
  { settings }: Study,
  journal: Journal,
  file: JournalFile,
  note: Notes['study'],
): RecordedRun {
  const { lowFidelity, methodOptions } = settings.options;
  // A budget stays until another is given. A time limit or a target goes when it is taken out.
  const had = (key: string): boolean =>
    journal.header.options[key] !== undefined ||
    journal.records.some((record) => 'limits' in record && key in record.limits);
  const {
    maxEvaluations,
    maxSeconds = had('maxSeconds') ? Infinity : undefined,
    target = had('target') ? -settings.sign * Infinity : undefined,
  } = settings.limits;
  const options = { maxEvaluations, maxSeconds, target, lowFidelity, methodOptions };
  const run = inJournal(file.path, () => restoreRun(journal, registry, options));
  const recorded = new RecordedRun(
    run,
    file,
    note,
    journal.records.length,
    standingResult(journal),
  );
  recorded.flush();
  return recorded;
}

function withReused({ settings, outputs }: Study, earlier: Snapshot, notify: Notify): Settings {
  const known = new Set(settings.history.map(keyOf));
  const reused = carryOver(earlier, { variables: settings.variables, outputs }, notify).filter(
    (evaluation) => !known.has(keyOf(evaluation)),
  );
  notify(`Reusing ${counted(reused.length, 'evaluation')}, at no cost to the budget.`);
  return readSettings({ ...settings.options, history: [...settings.history, ...reused] }, registry);
}

function studyChanged(journal: string, changes: readonly string[]): ThalwegError {
  const shown = changes.slice(0, MOST_CHANGES_SHOWN);
  if (changes.length > shown.length) shown.push(`and ${changes.length - shown.length} more`);
  return new ThalwegError(
    'study-changed',
    [
      `The study has changed since ${journal} was started:`,
      ...shown.map((change) => `  - ${change}`),
      'Add --reuse to carry its evaluations over into a new journal as history, or --fresh to start again.',
      'Either way, the old journal is kept.',
    ].join('\n'),
  );
}
