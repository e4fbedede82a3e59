// Reads a study from its journal alone: no lock, and no replay unless the journal is short.
import { dirname, isAbsolute, join } from 'node:path';
import type { Entry } from '../../engine/entry.js';
import type { Journal, TellRecord } from '../../engine/journal.js';
import { Ledger } from '../../engine/ledger.js';
import { evaluationOf } from '../../engine/presentation.js';
import { loadRun, restoreRun } from '../../engine/restore.js';
import type { Run } from '../../engine/run.js';
import type { Result } from '../../engine/types.js';
import type { RecordedEvaluation } from '../../formats/export-table.js';
import { registry } from '../../methods/registry.js';
import { checkOutcome } from '../../problem/outcome.js';
import { displayPath } from '../files.js';
import { inJournal, readJournal } from './file.js';
import { type Notes, notesIn, standingResult } from './notes.js';
import { stemOf } from './paths.js';

/** A journal from `save()` has no notes, so only its method can say whether it has converged. */
const MOST_TRIALS_REPLAYED = 500;

export class Snapshot {
  readonly run: Run;

  constructor(
    readonly path: string,
    readonly journal: Journal,
  ) {
    this.run = inJournal(path, () => loadRun(journal, registry));
  }

  /** `undefined` if nothing has been recorded there. */
  static read(path: string): Snapshot | undefined {
    const { journal } = readJournal(path);
    return journal && new Snapshot(path, journal);
  }

  get result(): Result {
    const { journal, run } = this;
    const standing = standingResult(journal);
    if (standing) return standing;
    const isBare = notesIn(journal, 'study').length === 0 && !journal.header.functions;
    if (isBare && run.ledger.trials.length <= MOST_TRIALS_REPLAYED)
      return inJournal(this.path, () => restoreRun(journal, registry)).result;
    return { ...run.result, ...notesIn(journal, 'answer').at(-1) };
  }

  /** The run's trials, in the order of telling. */
  get evaluations(): RecordedEvaluation[] {
    return this.describe(this.run.ledger.told);
  }

  /** Some told trials, each with what its tell has recorded beside the outcome. */
  describe(entries: readonly Entry[]): RecordedEvaluation[] {
    const tells: TellRecord[] = [];
    for (const record of this.journal.records) if ('tell' in record) tells[record.tell] = record;
    const base = displayPath(dirname(this.path));
    const locate = (path?: string): string | undefined =>
      typeof path === 'string' && !isAbsolute(path) ? join(base, path) : path;
    return entries.map((entry) => {
      const { time, started, worker, outputs, folder, log } = tells[entry.id];
      const finished = new Date(time ?? NaN);
      return Object.assign(evaluationOf(entry, this.run.settings), {
        outputs,
        finished: Number.isNaN(finished.getTime()) ? undefined : finished.toISOString(),
        seconds: time && started && (time - started) / 1000,
        worker,
        folder: locate(folder),
        log: locate(log),
      });
    });
  }

  /** Everything that has been evaluated: the warm start, the trials, and the sensitivity probes. */
  get everything(): RecordedEvaluation[] {
    const { settings } = this.run;
    // A ledger of its own works out each one's value and violation.
    const from =
      (source: RecordedEvaluation['source']) =>
      ({ x, outcome, u, outputs }: Notes['probe']): RecordedEvaluation[] => {
        const history = [{ x, outcome: checkOutcome(outcome, 'A probe') }];
        const { warmStart } = new Ledger({ ...settings, history });
        return warmStart.map((entry) => ({ ...evaluationOf(entry, settings), u, outputs, source }));
      };
    return [
      ...settings.history.flatMap(from('history')),
      ...this.evaluations,
      ...notesIn(this.journal, 'probe').flatMap(from('sensitivity')),
    ];
  }

  /** The HTML report. */
  async report(title: string = stemOf(this.path)): Promise<string> {
    const { renderReport } = await import('../../report/html.js');
    return renderReport(this.journal, this.run, { title, result: this.result });
  }
}
