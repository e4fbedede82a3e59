// Time per evaluation on the chained Rosenbrock function, with the engine and set-up included.
import { createRequire } from 'node:module';
import { minimize } from 'thalweg';
import { median } from '../../src/numerics/vector.js';
import { microseconds, verdict } from '../kernels/rounds.js';
import { compileDriver } from '../support/native.js';
import { printTable } from '../support/table.js';
import {
  budgetFor,
  chainedRosenbrock,
  startOf,
  type Subject,
  timePerEvaluation,
} from './workload.js';

/** In few variables the rounds are short, and the JavaScript that they time is slow to be compiled. */
const SCHEDULE = [
  { n: 2, warmUp: 3, rounds: 21 },
  { n: 10, warmUp: 1, rounds: 15 },
  { n: 20, warmUp: 0.3, rounds: 7 },
  { n: 50, warmUp: 0, rounds: 3 },
  { n: 100, warmUp: 0, rounds: 3 },
];
const ROUND_SECONDS = 0.06;

/** The greatest ratios aimed for, by n. */
const TARGETS: Record<Subject, Record<'native' | 'js', Record<number, number>>> = {
  bobyqa: { native: { 20: 0.8, 50: 0.8, 100: 0.8 }, js: { 2: 0.8, 10: 0.4, 50: 0.25, 100: 0.25 } },
  auto: { native: {}, js: { 10: 10, 50: 3, 100: 3 } },
};

/** The part of nlopt-js that is used here. */
interface NloptJs {
  ready: Promise<void>;
  GC: { flush(): void };
  Algorithm: { LN_BOBYQA: unknown };
  Optimize: new (
    algorithm: unknown,
    n: number,
  ) => {
    setMinObjective(f: (x: Float64Array) => number, tolerance: number): void;
    setMaxeval(count: number): void;
    optimize(x0: number[]): unknown;
  };
}

function runNloptJs(nlopt: NloptJs, n: number, budget: number): number {
  let evaluations = 0;
  const optimizer = new nlopt.Optimize(nlopt.Algorithm.LN_BOBYQA, n);
  optimizer.setMinObjective((x) => {
    evaluations++;
    return chainedRosenbrock(x);
  }, 0);
  optimizer.setMaxeval(budget);
  optimizer.optimize(startOf(n));
  nlopt.GC.flush();
  return evaluations;
}

function ratioCell(ratio: number, target: number | undefined): string {
  if (Number.isNaN(ratio)) return '';
  if (target === undefined) return ratio.toFixed(2);
  const [figure, limit] = verdict(ratio, target);
  return `${figure} (at most ${limit})`;
}

export async function compareWithPeers(methods: readonly Subject[]): Promise<void> {
  const nlopt = createRequire(import.meta.url)('nlopt-js') as NloptJs;
  await nlopt.ready;
  const driver = compileDriver('nlopt', ['nlopt'], 'libnlopt-dev');
  if (driver) console.log(`Native: ${driver()}\n`);

  // Starting a process makes every page of this one fault afresh, which would be charged to the
  // next contestant. So the native rounds come before and after the others, not among them.
  const timeNative = (): number[] =>
    SCHEDULE.map(({ n }) => Number(driver?.(n, budgetFor(n), ROUND_SECONDS)));
  const nativeRounds = [timeNative(), timeNative()];
  const inProcess = SCHEDULE.map(({ n, warmUp, rounds }) => {
    const options = { x0: startOf(n), xTolerance: 0, maxEvaluations: budgetFor(n) };
    const contestants = [
      () => runNloptJs(nlopt, n, budgetFor(n)),
      ...methods.map(
        (method) => () => minimize(chainedRosenbrock, { ...options, method }).evaluations,
      ),
    ];
    if (warmUp > 0) for (const run of contestants) timePerEvaluation(run, warmUp);
    // They take turns, so that they meet the same load.
    const times = Array.from({ length: rounds }, () =>
      contestants.map((run) => timePerEvaluation(run, ROUND_SECONDS)),
    );
    return contestants.map((_, k) => median(times.map((round) => round[k])));
  });
  nativeRounds.push(timeNative());

  const rows = methods.flatMap((method, k) =>
    SCHEDULE.map(({ n }, i) => {
      const native = median(nativeRounds.map((round) => round[i]));
      const [js, ours] = [inProcess[i][0], inProcess[i][k + 1]];
      return [
        method,
        n,
        ...[ours, native, js].map((time) => (time > 0 ? microseconds(time) : '')),
        ratioCell(ours / native, TARGETS[method].native[n]),
        ratioCell(ours / js, TARGETS[method].js[n]),
      ];
    }),
  );
  printTable(
    ['Method', 'n', 'Thalweg, µs', 'Native, µs', 'nlopt-js, µs', 'To native', 'To nlopt-js'],
    rows,
  );
}
