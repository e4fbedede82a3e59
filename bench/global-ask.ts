// The time that the default solver's global search takes for each evaluation as a run grows long.
import { createOptimizer } from 'thalweg';
import { mean } from './suites/problem.js';
import { placed, rastrigin } from './suites/wide/global.js';
import { printTable } from './support/table.js';
import { timeOnce } from './support/timing.js';

const CHECKPOINTS = [100, 500, 2000, 5000];
/** Enough evaluations to take in exploring, descending and polishing. */
const WINDOW = 100;

const { f, lower, upper } = placed(rastrigin, 10, 1, { turned: true });
const optimizer = createOptimizer({ lower, upper, xTolerance: 0, maxEvaluations: Infinity });
const milliseconds: number[] = [];

function step(): void {
  const trial = optimizer.ask();
  if (!trial) throw new Error(optimizer.result.message);
  optimizer.tell(trial, f(trial.x));
}

printTable(
  ['Evaluations', 'Mean ask and tell, ms', 'Slowest, ms', 'Resident memory, MB'],
  CHECKPOINTS.map((count) => {
    while (milliseconds.length < count + WINDOW) milliseconds.push(1000 * timeOnce(step));
    const latest = milliseconds.slice(count);
    return [count, mean(latest), Math.max(...latest), process.memoryUsage().rss / 1e6];
  }),
);
