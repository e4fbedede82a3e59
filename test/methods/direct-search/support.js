import { createOptimizer } from '../../../src/index.ts';

/** The points of a run in batches: each holds all that could be asked before a tell. */
export function batchesOf(f, options) {
  const optimizer = createOptimizer(options);
  const batches = [];
  while (!optimizer.done) {
    const trials = optimizer.askMany(10_000);
    batches.push(trials.map(({ x }) => x));
    for (const trial of trials) optimizer.tell(trial, f(trial.x));
  }
  return { batches, points: batches.flat(), result: optimizer.result };
}

/** A bowl whose minimum is 0, at `centre`. */
export const bowlAt = (centre) => (x) =>
  x.reduce((sum, value, i) => sum + (i + 1) * (value - centre[i]) ** 2, 0);
