// Usage: fresh-process.ts size|dropped|alive METHOD COUNT. Prints its figures as a JSON list.
import { createOptimizer, type Optimizer } from 'thalweg';
import { timeOnce } from '../support/timing.js';
import { chainedRosenbrock, startOf, type Subject } from './workload.js';

const LATER_EVALUATIONS = 300;

const [task, method, countText] = process.argv.slice(2) as [string, Subject, string];
const count = Number(countText);
const memoryBefore = process.memoryUsage.rss();
const peakMegabytes = (): number => (1024 * process.resourceUsage().maxRSS - memoryBefore) / 1e6;

function advance(optimizer: Optimizer, evaluations: number): Optimizer {
  for (let k = 0, trial; k < evaluations && (trial = optimizer.ask()); k++) {
    optimizer.tell(trial, chainedRosenbrock(trial.x));
  }
  return optimizer;
}

function timeLargeRun(n: number): number[] {
  const optimizer = createOptimizer({ method, x0: startOf(n) });
  const opening = timeOnce(() => advance(optimizer, 2 * n + 1));
  const later = timeOnce(() => advance(optimizer, LATER_EVALUATIONS));
  return [opening, later / (optimizer.result.evaluations - 2 * n - 1)];
}

/** Each has 10 variables and 30 evaluations. */
function makeOptimizers(keeps: boolean): number[] {
  const alive: Optimizer[] = [];
  for (let k = 0; k < count; k++) {
    const optimizer = advance(createOptimizer({ method, x0: startOf(10) }), 30);
    if (keeps) alive.push(optimizer);
  }
  for (const optimizer of alive) advance(optimizer, 1);
  return [];
}

const times = task === 'size' ? timeLargeRun(count) : makeOptimizers(task === 'alive');
console.log(JSON.stringify([...times, peakMegabytes()]));
