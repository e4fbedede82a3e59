// An optimizer whose every step is in a journal on disk.
import { type Annotations, exactJson, type JournalRecord } from '../../engine/journal.js';
import type { Run } from '../../engine/run.js';
import type { Evaluation, Optimizer, Result, Trial } from '../../engine/types.js';
import { ThalwegError } from '../../errors.js';
import type { Json } from '../../methods/contract.js';
import type { JournalFile } from './file.js';
import type { Notes } from './notes.js';

/** An optimizer that holds its journal's lock until it is closed. */
export interface OpenStudy extends Optimizer {
  close(): void;
}

export class RecordedRun implements OpenStudy {
  private isClosed = false;
  private notedAnswer = '';

  /** `written` of the run's records are already in the file. `noted` is the result that stands there. */
  constructor(
    readonly run: Run,
    readonly file: JournalFile,
    readonly study: Notes['study'] | undefined,
    private written: number,
    private noted?: Result,
  ) {}

  get done(): boolean {
    return this.run.done;
  }

  get pending(): Trial[] {
    return this.run.pending;
  }

  get history(): Evaluation[] {
    return this.run.history;
  }

  get result(): Result {
    return this.run.result;
  }

  ask(): Trial | undefined {
    return this.askMany(1)[0];
  }

  /** The trials are on disk when it returns, so that their ids keep their meaning after a crash. */
  askMany(count: number): Trial[] {
    this.requireOpen();
    const trials = this.run.askMany(count);
    this.flush();
    return trials;
  }

  /** The outcome is on disk when it returns. */
  tell(trial: { readonly id: number } | number, outcome: unknown, details: Annotations = {}): void {
    this.requireOpen();
    try {
      this.run.tell(trial, outcome);
    } finally {
      // If the method threw, the outcome is in the ledger all the same.
      this.flush(details);
    }
  }

  abort(): void {
    this.run.abort();
  }

  save(): string {
    return this.run.save();
  }

  note<Kind extends keyof Notes>(kind: Kind, note: Notes[Kind]): void {
    this.run.record({ note: { [kind]: note as Json } });
    this.flush();
  }

  /** Notes what only the method knows, for readers that do not replay the run. */
  noteProgress(result: Result = this.result): void {
    const { ledger, settings } = this.run;
    if (result.status !== 'running') {
      if (this.noted && exactJson(this.noted) === exactJson(result)) return;
      this.note('result', result);
      this.noted = result;
    } else if (result.x && (ledger.noisy || settings.uncertainty)) {
      const { x, params, value, feasible, violation, u } = result;
      const answer = { x, params, value, feasible, violation, u };
      if (this.notedAnswer !== exactJson(answer)) this.note('answer', answer);
      this.notedAnswer = exactJson(answer);
    }
  }

  close(): void {
    if (this.isClosed) return;
    try {
      if (this.run.hasMethod) this.noteProgress();
    } finally {
      this.isClosed = true;
      this.file.close();
    }
  }

  /** Writes the records that the run has gained. `details` go on a tell. */
  flush(details: Annotations = {}): void {
    const time = Date.now();
    const records = this.run.recordsFrom(this.written).map((record): JournalRecord => {
      if ('tell' in record) return { ...record, time, ...details };
      return 'ask' in record ? { ...record, time } : record;
    });
    if (records.length === 0) return;
    this.file.append(
      records,
      records.some((record) => !('wait' in record)),
    );
    this.written += records.length;
    if (records.some((record) => !('note' in record))) this.noted = undefined;
  }

  private requireOpen(): void {
    if (this.isClosed)
      throw new ThalwegError('invalid-argument', 'The study has been closed. Open it again.');
  }
}
