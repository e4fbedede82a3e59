// The options of this package's functions, beside the study itself.
import { resolve } from 'node:path';
import type { Result, Trial } from '../engine/types.js';
import type { RecordedEvaluation } from '../formats/export-table.js';
import type { Limits, Outcome } from '../problem/types.js';
import type { OptionReader } from '../validation/option-reader.js';
import { invalidOption, mustBe } from '../validation/values.js';
import { journalPathOf } from './journal/paths.js';
import type { QueueOptions } from './queue/options.js';
import type { Notify, Study } from './study/types.js';

export interface JournalOptions {
  /** Default: `<name>.journal.jsonl` beside the study file. A study that is an object needs it. */
  readonly journal?: string;
}

export interface NoticeOptions {
  /** Gets remarks for the user, such as the keywords of a NOMAD file that are ignored. */
  readonly onNotice?: Notify;
}

/** The limits override the study's own. */
export interface OpenOptions extends JournalOptions, NoticeOptions, Limits {
  /** If the study has changed, start a new journal from the old one's evaluations. */
  readonly reuse?: boolean;
  /** Set any earlier journal aside, and start again. */
  readonly fresh?: boolean;
}

export interface EvaluationOptions extends NoticeOptions {
  /** Overrides the study's. */
  readonly parallel?: number;
  /** Ends the programs in flight. Their trials stay pending. */
  readonly signal?: AbortSignal;
  /** A function to call in place of the study's command, as `minimizeAsync` would call it. */
  objective?(
    x: never,
    trial: Trial,
  ): Outcome | Record<string, number> | PromiseLike<Outcome | Record<string, number>>;
}

export interface RunOptions extends OpenOptions, EvaluationOptions, Partial<QueueOptions> {
  /** Called after each evaluation is on disk. */
  onProgress?(result: Result, evaluation: RecordedEvaluation): void;
}

export function readOpenOptions(read: OptionReader): OpenOptions {
  return {
    journal: read.text('journal'),
    reuse: read.flag('reuse'),
    fresh: read.flag('fresh'),
    onNotice: read.callback('onNotice'),
  };
}

export function readEvaluationOptions(
  read: OptionReader,
): EvaluationOptions & Partial<QueueOptions> {
  return {
    parallel: read.integer('parallel', { min: 1 }),
    signal: read.custom('signal', (value, name) => {
      if (value instanceof AbortSignal) return value;
      throw mustBe(name, 'an AbortSignal', value);
    }),
    objective: read.callback('objective'),
    onNotice: read.callback('onNotice'),
    queue: read.text('queue'),
    queueName: read.text('queueName'),
  };
}

export function journalOf({ path }: Pick<Study, 'path'>, { journal }: JournalOptions): string {
  if (journal !== undefined) return resolve(journal);
  if (path !== undefined) return journalPathOf(path);
  throw invalidOption(
    "A study that is not a file needs the option journal, as in { journal: 'wing.journal.jsonl' }.",
  );
}

/** The option's listener, which first hears what loading the study had to say. */
export function notifierFor(study: Study, { onNotice = () => {} }: NoticeOptions): Notify {
  for (const notice of study.notices) onNotice(notice);
  return onNotice;
}
