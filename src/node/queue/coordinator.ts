// Evaluates trials by queueing them for workers.
//
// The journal is the truth and Redis only a messenger. A job's id follows from its trial, so adding
// it again is harmless, and that is all that a restart of either side needs. An outcome is left
// under a key of its own, where it does not depend on the job or on its lock having survived.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Queue } from 'bullmq';
import { exactJson, parseJson } from '../../engine/journal.js';
import type { Trial } from '../../engine/types.js';
import { messageOf, ThalwegError } from '../../errors.js';
import { failure } from '../../formats/outputs.js';
import { oneLine } from '../../formats/words.js';
import { isRecord } from '../../validation/messages.js';
import type { Evaluated, Evaluator } from '../evaluator.js';
import { fingerprint } from '../files.js';
import type { Notify } from '../study/types.js';
import { type Connection, hangUp, PREFIX } from './connection.js';

const POLL_MS = 50;
const CHECK_MS = 1000;
/** How long workers have to appear before the user is asked to start one. */
const QUIET_MS = 3000;
/** An outcome stays this long once it has been collected. */
const COLLECTED_SECONDS = 600;

interface Waiter {
  readonly trial: Trial;
  /** When the job was last known to be in the queue. */
  checkedAt: number;
  resolve(evaluated: Evaluated): void;
  reject(error: unknown): void;
}

export class Coordinator implements Evaluator {
  studyId = '';
  private readonly queue: Queue;
  private readonly waiting = new Map<string, Waiter>();
  private isClosed = false;
  private lastProblem = '';
  private attendedAt = Date.now();

  constructor(
    private readonly connection: Connection,
    private readonly notify: Notify,
  ) {
    const { bull, name, redis } = connection;
    this.queue = new bull.Queue(name, { connection: redis, prefix: PREFIX });
    this.queue.on('error', () => {});
    void this.watch();
  }

  evaluate(trial: Trial, signal: AbortSignal): Promise<Evaluated> {
    const jobId = `t${trial.id}-${fingerprint(this.studyId, exactJson(trial))}`;
    let onAbort = (): void => {};
    return new Promise<Evaluated>((resolve, reject) => {
      this.waiting.set(jobId, { trial, checkedAt: 0, resolve, reject });
      signal.addEventListener('abort', (onAbort = () => reject(signal.reason)));
    }).finally(() => {
      this.waiting.delete(jobId);
      signal.removeEventListener('abort', onAbort);
    });
  }

  /** Jobs stay in the queue, and a later run collects their outcomes. */
  close(): Promise<void> {
    this.isClosed = true;
    return hangUp(
      this.connection,
      this.connection.redis.ping().then(() => this.queue.close()),
    );
  }

  private async watch(): Promise<void> {
    for (; !this.isClosed; await sleep(POLL_MS)) {
      try {
        await this.collect();
        await Promise.all([...this.waiting].map(([jobId, waiter]) => this.check(jobId, waiter)));
        await this.lookForWorkers();
      } catch (error) {
        const problem = messageOf(error);
        if (!this.isClosed && problem !== this.lastProblem)
          this.notify(`Redis says: ${problem}. Trying again.`);
        this.lastProblem = problem;
      }
    }
  }

  private async collect(): Promise<void> {
    const { redis, keyOf } = this.connection;
    const jobIds = [...this.waiting.keys()];
    if (jobIds.length === 0) return;
    const texts = await redis.mget(jobIds.map(keyOf));
    const collected = jobIds.filter((jobId, i) => {
      const [text, waiter] = [texts[i], this.waiting.get(jobId)];
      if (text === null || !waiter) return false;
      waiter.resolve(evaluatedIn(text));
      return this.waiting.delete(jobId);
    });
    if (collected.length === 0) return;
    // A turn of the event loop lets the outcomes reach the journal before they start to expire.
    await sleep(0);
    await Promise.all(collected.map((jobId) => redis.expire(keyOf(jobId), COLLECTED_SECONDS)));
  }

  /** Adds the job if Redis does not have it: at first, and after Redis has lost its data. */
  private async check(jobId: string, waiter: Waiter): Promise<void> {
    if (Date.now() - waiter.checkedAt < CHECK_MS) return;
    waiter.checkedAt = Date.now();
    const { trial } = waiter;
    const job = await this.queue.getJob(jobId);
    if (!job) {
      // As text, since BullMQ's own JSON would lose the sign of −0.
      const data = { trial: exactJson({ ...trial, params: undefined }) };
      await this.queue.add('trial', data, { jobId, removeOnComplete: true });
    } else if (job.finishedOn && job.failedReason) {
      await job.remove();
      if (job.failedReason.includes('stalled'))
        waiter.resolve(failure('every worker that took it died'));
      else waiter.reject(new ThalwegError('study-changed', oneLine(job.failedReason, 1000)));
    }
  }

  private async lookForWorkers(): Promise<void> {
    if (Date.now() - this.attendedAt < QUIET_MS) return;
    this.attendedAt = Date.now();
    // Some hosted servers do not list their clients.
    if ((await this.queue.getWorkersCount().catch(() => 1)) > 0) return;
    this.attendedAt = Infinity;
    this.notify(
      `No worker is on the queue "${this.connection.name}" yet. Start one with thalweg worker, on a study file with the same name, parameters and outputs.`,
    );
  }
}

/** The engine checks the outcome itself. */
function evaluatedIn(text: string): Evaluated {
  const sent = parseJson(text);
  if (!isRecord(sent)) return failure('the worker sent something that is not an outcome');
  const { outcome, outputs, folder, log, tail, worker, milliseconds } =
    sent as unknown as Evaluated;
  return { outcome, outputs, folder, log, tail, milliseconds, worker: oneLine(String(worker)) };
}
