// The ask/tell loop, for callers who would rather hand over their function.
import { messageOf, ThalwegError, withOptimizer } from '../errors.js';
import { refuseUnknownOptions } from '../problem/option-names.js';
import { isRecord, show } from '../validation/messages.js';
import { OptionReader } from '../validation/option-reader.js';
import { mustBe } from '../validation/values.js';
import type { Outcome } from '../problem/types.js';
import type { Optimizer, Result, Trial } from './types.js';

/** How long the loop may keep the event loop to itself. */
const TIME_SLICE_MS = 10;

export interface LoopOptions<R = Result> {
  /** `'skip'` records an exception from the objective as a failure. Default: `'throw'`. */
  readonly onError?: 'throw' | 'skip';
  /** Ends the run with the status `'aborted'`, without waiting for evaluations in flight. */
  readonly signal?: AbortSignal;
  /** Called after each evaluation, with the result so far. */
  readonly onProgress?: (result: R) => void;
}

export type Evaluate<T> = (trial: Trial) => T;

/** Separates the loop's options from the optimizer's, and adapts `f(x, trial)` to take a trial. */
export function prepareLoop<T>(
  objective: unknown,
  options: unknown,
): [Evaluate<T>, LoopOptions, unknown] {
  if (typeof objective !== 'function') {
    throw new ThalwegError(
      'invalid-argument',
      `The first argument must be the function to minimise, not ${show(objective)}.`,
    );
  }
  const evaluate = (trial: Trial): T => objective(trial.params ?? trial.x, trial);
  if (!isRecord(options)) return [evaluate, {}, options];
  refuseUnknownOptions(options, ['onError', 'signal', 'onProgress']);
  const { onError, signal, onProgress, ...rest } = options;
  const read = new OptionReader({ onError, signal, onProgress }, '');
  const loop: LoopOptions = {
    onError: read.choice('onError', ['throw', 'skip']),
    onProgress: read.callback('onProgress'),
    signal: read.custom('signal', (value, name) => {
      if (!isRecord(value) || typeof value.addEventListener !== 'function')
        throw mustBe(name, 'an AbortSignal', value);
      return value as unknown as AbortSignal;
    }),
  };
  return [evaluate, loop, rest];
}

/** `(x, y) => …` is given a list and a trial, so all that it returns is NaN. */
export function withArgumentAdvice(result: Result, objective: unknown): Result {
  const isSuspect = typeof objective === 'function' && objective.length > 1;
  if (!isSuspect || result.status !== 'failed' || !result.message.endsWith('NaN')) return result;
  const advice =
    'The variables come together, as the first argument: write ([x, y]) => …, not (x, y) => ….';
  return { ...result, message: `${result.message}. ${advice}` };
}

function outcomeOfException(cause: unknown, id: number, { onError }: LoopOptions): Outcome {
  if (onError === 'skip') return { failed: messageOf(cause) };
  const message =
    `The objective threw on trial ${id}: ${messageOf(cause)}\n` +
    "The run so far is in error.optimizer. To carry on past such errors, pass onError: 'skip'.";
  throw new ThalwegError('objective-threw', message, { cause });
}

function carryingRun(error: unknown, optimizer: Optimizer): unknown {
  return error instanceof ThalwegError ? withOptimizer(error, optimizer) : error;
}

export function runLoop(
  optimizer: Optimizer,
  evaluate: Evaluate<Outcome>,
  options: LoopOptions,
): Result {
  try {
    for (;;) {
      if (options.signal?.aborted) optimizer.abort();
      const trial = optimizer.ask();
      if (!trial) return optimizer.result;
      const { id } = trial;
      let outcome: Outcome;
      try {
        outcome = evaluate(trial);
      } catch (cause) {
        outcome = outcomeOfException(cause, id, options);
      }
      optimizer.tell(id, outcome);
      options.onProgress?.(optimizer.result);
    }
  } catch (error) {
    throw carryingRun(error, optimizer);
  }
}

/**
 * Keeps up to `parallel` evaluations in flight, starting with any pending trials. After an error
 * or a stop it still waits for those in flight, since they may have cost hours.
 */
export async function runLoopAsync(
  optimizer: Optimizer,
  evaluate: Evaluate<Outcome | PromiseLike<Outcome>>,
  parallel: number,
  options: LoopOptions,
): Promise<Result> {
  const { signal, onProgress } = options;
  const backlog = optimizer.pending;
  const errors: unknown[] = [];
  let inFlight = 0;
  let wake = (): void => {};
  const onAbort = (): void => wake();

  const complete = async (trial: Trial): Promise<void> => {
    const { id } = trial;
    let outcome: Outcome;
    try {
      outcome = await evaluate(trial);
    } catch (cause) {
      if (signal?.aborted) return;
      outcome = outcomeOfException(cause, id, options);
    }
    optimizer.tell(id, outcome);
    // After an abort the caller has its result, and has moved on.
    if (!signal?.aborted) onProgress?.(optimizer.result);
  };
  const launch = (): boolean => {
    const trial = backlog.shift() ?? optimizer.ask();
    if (!trial) return false;
    inFlight++;
    void complete(trial)
      .catch((error: unknown) => errors.push(error))
      .then(() => {
        inFlight--;
        wake();
      });
    return true;
  };

  signal?.addEventListener('abort', onAbort);
  for (let restedAt = Date.now(), isStarved = false; !signal?.aborted;) {
    if (!isStarved && Date.now() - restedAt >= TIME_SLICE_MS) {
      await new Promise((resolve) => setTimeout(resolve));
      restedAt = Date.now();
    } else if (inFlight < parallel && errors.length === 0 && !isStarved) {
      try {
        isStarved = !launch();
      } catch (error) {
        errors.push(error);
      }
    } else if (inFlight > 0) {
      await new Promise<void>((resolve) => (wake = resolve));
      isStarved = false;
    } else break;
  }
  signal?.removeEventListener('abort', onAbort);
  if (errors.length > 0) throw carryingRun(errors[0], optimizer);
  if (signal?.aborted) optimizer.abort();
  return optimizer.result;
}
