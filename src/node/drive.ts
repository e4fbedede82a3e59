// The loop of a run: ask, evaluate in a free slot, tell.
import { dirname, relative } from 'node:path';
import { evaluationOf } from '../engine/presentation.js';
import type { Result, Trial } from '../engine/types.js';
import type { RecordedEvaluation } from '../formats/export-table.js';
import { type Evaluated, type Evaluator, fitted, settle } from './evaluator.js';
import { displayPath } from './files.js';
import type { RecordedRun } from './journal/recorded-run.js';
import { fillSlots } from './slots.js';
import type { Notify } from './study/types.js';

/** When this many trials have failed and none has succeeded, the program is likely at fault. */
const SEVERAL_FAILURES = 3;

export interface Driving {
  readonly parallel: number;
  readonly signal?: AbortSignal;
  readonly notify: Notify;
  onProgress?(result: Result, evaluation: RecordedEvaluation): void;
}

/** Trials that an earlier run left pending go first. */
export async function drive(
  recorded: RecordedRun,
  evaluator: Evaluator,
  driving: Driving,
): Promise<Result> {
  const { parallel, signal, notify } = driving;
  const { ledger, settings } = recorded.run;
  const backlog = recorded.pending;
  let unexplained: [Trial, Evaluated] | undefined;
  const explain = (): void => {
    if (!unexplained || ledger.failures < ledger.told.length) return;
    notify(allFailed(ledger.failures, ...unexplained));
    unexplained = undefined;
  };
  const record = (trial: Trial, slot: number, begun: number, evaluated: Evaluated): void => {
    const {
      outcome,
      outputs,
      folder,
      log,
      worker = slot,
      milliseconds = Date.now() - begun,
    } = evaluated;
    // A worker's files are on its own machine, so their paths are left as they are.
    const near = (path?: string): string | undefined =>
      path && !evaluated.worker ? relative(dirname(recorded.file.path), path) : path;
    const started = Date.now() - milliseconds;
    recorded.tell(trial, outcome, {
      started,
      worker,
      outputs,
      folder: near(folder),
      log: near(log),
    });
    const { result } = recorded;
    if (result.status === 'running') recorded.noteProgress(result);
    const evaluation = evaluationOf(ledger.trials[trial.id], settings);
    driving.onProgress?.(result, {
      ...evaluation,
      outputs,
      worker,
      seconds: milliseconds / 1000,
      folder,
      log,
    });
    unexplained = [trial, evaluated];
    if (ledger.failures === SEVERAL_FAILURES) explain();
  };
  const work = async (trial: Trial, slot: number, stop: AbortSignal): Promise<void> => {
    const begun = Date.now();
    const evaluated = await evaluator.evaluate(trial, stop);
    await settle(fitted(evaluated, ledger), (kept) => record(trial, slot, begun, kept));
  };
  await fillSlots(parallel, () => backlog.shift() ?? recorded.ask(), work, signal);
  if (signal?.aborted) recorded.abort();
  else explain();
  return recorded.result;
}

function allFailed(count: number, { id }: Trial, { tail, log }: Evaluated): string {
  const opening =
    count === 1 ? 'The first trial has failed.' : `The first ${count} trials have all failed.`;
  if (log === undefined) return opening;
  if (!tail)
    return `${opening} Trial ${id} printed nothing. Its command is in ${displayPath(log)}.`;
  const quoted = tail.replace(/^/gm, '  | ');
  return `${opening} The output of trial ${id}, in ${displayPath(log)}, ends:\n${quoted}`;
}
