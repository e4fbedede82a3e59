// Time per evaluation on the chained Rosenbrock function, with the engine and set-up included.
import { createRequire } from 'node:module';
import { minimize } from 'thalweg';
import { median } from '../../src/numerics/vector.js';
import { microseconds, verdict } from '../kernels/rounds.js';
import { compileDriver } from '../support/native.js';
import { printTable } from '../support/table.js';
import { chainedRosenbrock, startOf, type Subject, timePerEvaluation } from './workload.js';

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

/** Warms a run up, and returns what times one round of it. */
function warmed(seconds: number, run: () => number): () => number {
  if (seconds > 0) timePerEvaluation(run, seconds);
  return () => timePerEvaluation(run, ROUND_SECONDS);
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

  const rows = SCHEDULE.flatMap(({ n, warmUp, rounds }) => {
    const maxEvaluations = Math.min(100 * (n + 1), 2000);
    const options = { x0: startOf(n), xTolerance: 0, maxEvaluations };
    const contestants = [
      () => Number(driver?.(n, maxEvaluations, ROUND_SECONDS)),
      warmed(warmUp, () => runNloptJs(nlopt, n, maxEvaluations)),
      ...methods.map((method) =>
        warmed(warmUp, () => minimize(chainedRosenbrock, { ...options, method }).evaluations),
      ),
    ];
    // They take turns, so that they meet the same load.
    const times = Array.from({ length: rounds }, () => contestants.map((time) => time()));
    const [native, js, ...ours] = contestants.map((_, k) => median(times.map((round) => round[k])));
    return methods.map((method, k) => [
      method,
      n,
      ...[ours[k], native, js].map((time) => (time > 0 ? microseconds(time) : '')),
      ratioCell(ours[k] / native, TARGETS[method].native[n]),
      ratioCell(ours[k] / js, TARGETS[method].js[n]),
    ]);
  });
  printTable(
    ['Method', 'n', 'Thalweg, µs', 'Native, µs', 'nlopt-js, µs', 'To native', 'To nlopt-js'],
    rows,
  );
}
