// How time and memory grow with the length of a run, with n, and with the number of optimizers.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { minimize } from 'thalweg';
import { median } from '../../src/numerics/vector.js';
import { microseconds } from '../kernels/rounds.js';
import { printTable } from '../support/table.js';
import { endlessValley, startOf, type Subject, timePerEvaluation } from './workload.js';

const node = (...parameters: (string | number)[]): number[] =>
  JSON.parse(
    execFileSync(process.execPath, parameters.map(String), { encoding: 'utf8' }),
  ) as number[];

/** Peak memory can be read only once in a process. */
const inFreshProcess = (...parameters: (string | number)[]): number[] =>
  node(
    ...process.execArgv,
    fileURLToPath(new URL('fresh-process.ts', import.meta.url)),
    ...parameters,
  );

export function compareLengths(methods: readonly Subject[]): void {
  const rows = methods.flatMap((method) =>
    [10, 30].map((n) => {
      let reached = 0;
      const time = (maxEvaluations: number): number => {
        const options = { method, x0: startOf(n), xTolerance: 0, maxEvaluations };
        return timePerEvaluation(
          () => (reached = minimize(endlessValley, options).evaluations),
          0.3,
        );
      };
      time(2000);
      const rounds = [0, 1, 2].map(() => [time(2000), time(20_000)]);
      const [short, long] = [0, 1].map((k) => median(rounds.map((round) => round[k])));
      return [
        method,
        n,
        microseconds(short),
        microseconds(long),
        reached,
        (long / short).toFixed(2),
      ];
    }),
  );
  printTable(['Method', 'n', 'Of 2,000, µs', 'Of 20,000, µs', 'Evaluations', 'Ratio'], rows);
}

export function growWithSize(methods: readonly Subject[]): void {
  const rows = methods.flatMap((method) =>
    [100, 200, 500, 1000].map((n) => {
      const [evaluations, total, perEvaluation, megabytes] = inFreshProcess('size', method, n);
      return [method, n, evaluations, total, 1e3 * perEvaluation, megabytes];
    }),
  );
  printTable(['Method', 'n', 'Evaluations', 'In all, s', 'Each late one, ms', 'Memory, MB'], rows);
}

export function makeMany(methods: readonly Subject[]): void {
  printTable(
    ['Method', '100,000 in turn, MB', '20,000 at once, MB'],
    methods.map((method) => [
      method,
      ...inFreshProcess('dropped', method, 100_000),
      ...inFreshProcess('alive', method, 20_000),
    ]),
  );
}

export function timeStart(methods: readonly Subject[]): void {
  const rows = methods.map((method) => {
    const program = `
      const before = performance.now();
      const { createOptimizer } = await import('thalweg');
      createOptimizer({ method: '${method}', x0: [0, 0] }).ask();
      console.log(JSON.stringify([performance.now() - before]));`;
    const times = Array.from({ length: 9 }, () => node('--input-type=module', '-e', program)[0]);
    return [method, Math.min(...times)];
  });
  printTable(['Method', 'Wall time, best of 9, ms'], rows);
}
