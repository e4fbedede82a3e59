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

const LENGTHS: Record<Subject, number[]> = {
  bobyqa: [2000, 20_000, 100_000],
  auto: [2000, 20_000],
};

export function compareLengths(methods: readonly Subject[]): void {
  const rows = methods.flatMap((method) =>
    [10, 30].map((n) => {
      const reached = new Map<number, number>();
      const time = (maxEvaluations: number): number => {
        const options = { method, x0: startOf(n), xTolerance: 0, maxEvaluations };
        return timePerEvaluation(() => {
          const { evaluations } = minimize(endlessValley, options);
          reached.set(maxEvaluations, evaluations);
          return evaluations;
        }, 0.3);
      };
      time(2000);
      const rounds = [0, 1, 2].map(() => LENGTHS[method].map(time));
      const times = LENGTHS[method].map((_, k) => median(rounds.map((round) => round[k])));
      const cells = LENGTHS[method].map((length, k) => {
        const note = reached.get(length) === length ? '' : ` (ends at ${reached.get(length)})`;
        return microseconds(times[k]) + note;
      });
      return [method, n, cells[0], cells[1], cells[2], (times[1] / times[0]).toFixed(2)];
    }),
  );
  printTable(
    ['Method', 'n', 'Of 2,000, µs', 'Of 20,000, µs', 'Of 100,000, µs', '20,000 to 2,000'],
    rows,
  );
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
      const [wall, cpu] = [performance.now(), process.cpuUsage()];
      const { createOptimizer } = await import('thalweg');
      createOptimizer({ method: '${method}', x0: [0, 0] }).ask();
      const { user, system } = process.cpuUsage(cpu);
      console.log(JSON.stringify([performance.now() - wall, (user + system) / 1e3]));`;
    const runs = Array.from({ length: 9 }, () => node('--input-type=module', '-e', program));
    return [method, ...[0, 1].map((k) => Math.min(...runs.map((run) => run[k])))];
  });
  printTable(['Method', 'Wall time, ms', 'CPU time, ms'], rows);
}
