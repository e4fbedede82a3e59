// Takes trials from a queue. All that comes from the queue is numbers: the command is the study's own.
import { hostname } from 'node:os';
import type { Job } from 'bullmq';
import { Entry } from '../../engine/entry.js';
import { exactJson, parseJson } from '../../engine/journal.js';
import { trialOf } from '../../engine/presentation.js';
import type { Trial } from '../../engine/types.js';
import type { Settings } from '../../problem/settings.js';
import { nearestAllowed } from '../../problem/variables.js';
import { isRecord } from '../../validation/messages.js';
import { type Evaluator, settle } from '../evaluator.js';
import { innerController } from '../slots.js';
import type { Study } from '../study/types.js';
import { type Connection, hangUp, PREFIX } from './connection.js';
import type { Working } from './options.js';

/** How long an outcome waits for its coordinator. */
const OUTCOME_SECONDS = 30 * 24 * 3600;
/** A trial fails once this many workers have died on it. */
const MOST_DEATHS = 5;
/** How many of its latest outcomes a worker can send again, if Redis restarts without them. */
const REMEMBERED = 200;

/** Works until the signal, and then hands its unfinished trials back. */
export async function work(
  study: Study,
  evaluator: Evaluator,
  connection: Connection,
  working: Working,
): Promise<void> {
  const { bull, redis, name, keyOf } = connection;
  const { parallel, lease } = working;
  const stop = innerController(working.signal);
  const free = Array.from({ length: parallel }, (_, i) => parallel - 1 - i);
  const running = new Map<string, Promise<void>>();
  const sent = new Map<string, string>();
  let fault: unknown;

  const send = (jobId: string, text: string): Promise<unknown> =>
    redis.set(keyOf(jobId), text, 'EX', OUTCOME_SECONDS, 'NX');
  const evaluate = async (jobId: string, trial: Trial): Promise<void> => {
    const [slot, begun] = [free.pop() ?? 0, Date.now()];
    const evaluated = await evaluator.evaluate(trial, stop.signal).finally(() => free.push(slot));
    const worker = `${hostname()}/${process.pid}${parallel > 1 ? `/${slot}` : ''}`;
    await settle({ ...evaluated, worker, milliseconds: Date.now() - begun }, (kept) => {
      sent.set(jobId, exactJson(kept));
      working.onEvaluated?.(trial, kept);
    });
    if (sent.size > REMEMBERED) sent.delete(sent.keys().next().value as string);
  };
  const take = async (job: Job, token?: string): Promise<void> => {
    const jobId = String(job.id);
    const trial = trialIn(job.data, study.settings);
    if (!trial) {
      throw new bull.UnrecoverableError(
        `The study file of the worker on ${hostname()} does not allow a trial's point. Give every worker the same parameters, and restart it.`,
      );
    }
    if (await redis.exists(keyOf(jobId))) return;
    try {
      // A job comes again while it runs if Redis has restarted.
      if (!sent.has(jobId) && !running.has(jobId))
        running.set(
          jobId,
          evaluate(jobId, trial).finally(() => running.delete(jobId)),
        );
      await running.get(jobId);
    } catch (error) {
      if (!stop.signal.aborted) fault = error;
      stop.abort();
      await job.moveToWait(token);
      throw new bull.WaitingError();
    }
    // Should Redis refuse it, the job goes as if it were done, comes again, and is answered from `sent`.
    await send(jobId, sent.get(jobId) as string).catch(() => {});
  };

  const milliseconds = Math.ceil(1000 * lease);
  const worker = new bull.Worker(name, take, {
    connection: redis,
    prefix: PREFIX,
    concurrency: parallel,
    lockDuration: milliseconds,
    lockRenewTime: Math.ceil(milliseconds / 4),
    stalledInterval: Math.ceil(milliseconds / 2),
    maxStalledCount: MOST_DEATHS - 1,
  });
  worker.on('error', () => {});
  redis.on('ready', () => sent.forEach((text, jobId) => void send(jobId, text).catch(() => {})));

  if (!stop.signal.aborted)
    await new Promise((resolve) => stop.signal.addEventListener('abort', resolve));
  const closing = worker.close();
  await Promise.allSettled(running.values());
  await hangUp(connection, closing);
  if (fault) throw fault;
}

/** The trial in a job, if it is one that this worker's study allows. Its `params` are worked out here. */
function trialIn(data: unknown, settings: Settings): Trial | undefined {
  const sent = isRecord(data) ? parseJson(String(data.trial)) : undefined;
  if (!isRecord(sent)) return undefined;
  const { id, x, u, fidelity, errorBound } = sent;
  const isNumbers = (list: unknown): list is number[] =>
    Array.isArray(list) && list.every(Number.isFinite);
  const { variables } = settings;
  const isAllowed =
    Number.isSafeInteger(id) &&
    isNumbers(x) &&
    x.length === variables.length &&
    variables.every((variable, i) => nearestAllowed(x[i], variable) === x[i]);
  if (!isAllowed) return undefined;
  const entry = new Entry(x, {
    ...(isNumbers(u) && { u }),
    ...((fidelity === 'noisy' || fidelity === 'exact') && { fidelity }),
    ...(typeof errorBound === 'number' && { errorBound }),
  });
  entry.id = id as number;
  return trialOf(entry, settings);
}
