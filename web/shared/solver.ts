// The page's end of the worker, where all solving happens.
import type { Jobs, Reply, Request } from '../worker.js';
import { InputError } from './mistake.js';

type Output<Name extends keyof Jobs> = Awaited<ReturnType<Jobs[Name]>>;

const worker = new Worker('worker.js', { type: 'module' });
const waiting = new Map<
  keyof Jobs,
  { id: number; settle: (reply: Omit<Reply, 'job' | 'id'>) => void }
>();
let nextId = 0;
let hasFailed = false;

const FAILURE = { mistake: { message: 'The solver could not be loaded. Reload the page.' } };

worker.onmessage = ({ data }: MessageEvent<Reply>) => {
  const call = waiting.get(data.job);
  if (call?.id === data.id) call.settle(data);
};

worker.onerror = () => {
  hasFailed = true;
  for (const { settle } of waiting.values()) settle(FAILURE);
};

/** Runs a job. A later call of the same job cancels this one, whose promise then never settles. */
export function solve<Name extends keyof Jobs>(
  job: Name,
  input: Parameters<Jobs[Name]>[0],
): Promise<Output<Name>> {
  return new Promise((resolve, reject) => {
    const settle = ({ mistake, output }: Omit<Reply, 'job' | 'id'>): void => {
      if (mistake) reject(new InputError(mistake.field, mistake.message, mistake.span));
      else resolve(output as Output<Name>);
    };
    if (hasFailed) return settle(FAILURE);
    const request: Request = { job, id: nextId++, input };
    waiting.set(job, { id: request.id, settle });
    worker.postMessage(request);
  });
}
