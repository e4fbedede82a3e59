// Whatever turns a trial into an outcome: a program, a thread, a function or a queue.
import type { Trial } from '../engine/types.js';
import type { Reading } from '../formats/outputs.js';
import { isFailure } from '../problem/outcome.js';

export interface Evaluated extends Reading {
  readonly folder?: string;
  /** The path of a failed trial's log, and its last lines. */
  readonly log?: string;
  readonly tail?: string;
  /** From a queue: who did the work, and how long it took. */
  readonly worker?: string;
  readonly milliseconds?: number;
}

export interface Evaluator {
  /** A digest of what computes the outcomes, if that is known. */
  readonly fingerprint?: string;
  /** Set before the first trial, for an evaluator that outlives runs and must tell journals apart. */
  studyId?: string;
  /** Rejects on `signal`, or on a fault that no other trial would escape. A failure is an outcome. */
  evaluate(trial: Trial, signal: AbortSignal): Promise<Evaluated>;
  close(): Promise<void>;
}

export function withRetries(evaluator: Evaluator, retries: number): Evaluator {
  return {
    fingerprint: evaluator.fingerprint,
    close: () => evaluator.close(),
    async evaluate(trial, signal) {
      for (let attempt = 1; ; attempt++) {
        const evaluated = await evaluator.evaluate(trial, signal);
        const { outcome } = evaluated;
        if (!isFailure(outcome) || retries === 0) return evaluated;
        if (attempt > retries)
          return { ...evaluated, outcome: { failed: `${outcome.failed} (${attempt} attempts)` } };
      }
    },
  };
}

export function timedOut(seconds: number | undefined): string {
  return `timed out after ${seconds} s`;
}
