// Usage: fresh-process.ts size|dropped|alive METHOD COUNT. Prints its figures as a JSON list.
import { createOptimizer, type Optimizer } from 'thalweg';
import { cpuSeconds } from '../support/timing.js';
import { advance, startOf, type Subject } from './workload.js';

const LATER_EVALUATIONS = 300;
const MOST_SECONDS = 15;

const [task, method, countText] = process.argv.slice(2) as [string, Subject, string];
const count = Number(countText);
const memoryBefore = process.memoryUsage.rss();
const peakMegabytes = (): number => (1024 * process.resourceUsage().maxRSS - memoryBefore) / 1e6;

/** The evaluations made, their time, and the time of each in the second half of that. */
function timeLargeRun(n: number): number[] {
  const start = cpuSeconds();
  const optimizer = createOptimizer({ method, x0: startOf(n) });
  const times: number[] = [];
  let total = 0;
  while (times.length <= 2 * n + LATER_EVALUATIONS && total < MOST_SECONDS) {
    if (!advance(optimizer, 1)) break;
    times.push((total = cpuSeconds() - start));
  }
  const early = times.filter((time) => time <= total / 2);
  return [times.length, total, (total - (early.at(-1) ?? 0)) / (times.length - early.length)];
}

/** Each has 10 variables and 30 evaluations. Those kept then take one more each. */
function makeOptimizers(keeps: boolean): number[] {
  const alive: Optimizer[] = [];
  for (let k = 0; k < count; k++) {
    const optimizer = createOptimizer({ method, x0: startOf(10) });
    advance(optimizer, 30);
    if (keeps) alive.push(optimizer);
  }
  if (!alive.every((optimizer) => advance(optimizer, 1))) throw new Error('A run ended early.');
  return [];
}

const times = task === 'size' ? timeLargeRun(count) : makeOptimizers(task === 'alive');
console.log(JSON.stringify([...times, peakMegabytes()]));
