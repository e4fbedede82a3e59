// How busy the default solver keeps 8 slots, when trial times vary tenfold.
import { writeFileSync } from 'node:fs';
import { createOptimizer, type Trial } from '../../src/index.js';
import { readStudy } from '../../src/node/index.js';
import { printTable } from '../support/table.js';
import { type Kind, kindsOf, scattered } from './problems.js';
import { pathOf, thalweg } from './process.js';

const SLOTS = 8;
const BUDGET = 400;
const REAL_BUDGET = 240;
const SHORTEST_SECONDS = 2;

/** From 1 to 10. */
const lengthOf = (id: number): number => 1 + 9 * scattered(id);

/** From the first start to the last finish, on a clock that only trials advance. */
function simulate({ options, f }: Kind): [evaluations: number, percent: number] {
  const optimizer = createOptimizer({ ...options, parallel: SLOTS, maxEvaluations: BUDGET });
  const running: { trial: Trial; end: number }[] = [];
  let [now, busy] = [0, 0];
  for (;;) {
    for (const trial of optimizer.askMany(SLOTS - running.length))
      running.push({ trial, end: now + lengthOf(trial.id) });
    const next = running.sort((a, b) => a.end - b.end).shift();
    if (!next) return [optimizer.result.evaluations, (100 * busy) / (SLOTS * now)];
    const { trial } = next;
    now = next.end;
    busy += lengthOf(trial.id);
    optimizer.tell(trial, f(trial.x, trial.id));
  }
}

export function simulateSlots(): void {
  const [small, large] = [kindsOf(3), kindsOf(10)];
  printTable(
    ['Simulated clock', 'Evaluations, n = 3', 'Busy, %', 'Evaluations, n = 10', 'Busy, %'],
    small.map((kind, i) => [kind.name, ...simulate(kind), ...simulate(large[i])]),
  );
}

/** Sleeps for as long as `lengthOf` says, and prints the chained Rosenbrock function. */
const PROGRAM = `#!/bin/sh
set -- $(awk 'BEGIN {
  for (i = 2; i + 1 < ARGC; i++) f += 100 * (ARGV[i + 1] - ARGV[i]^2)^2 + (1 - ARGV[i])^2
  printf "%.4f %.17g", ${SHORTEST_SECONDS} * (1 + 9 * (ARGV[1] * ${scattered(1)} % 1)), f
}' "$@")
sleep $1
echo $2
`;

/** Only the sleep counts as busy, and the time is the whole command's. */
export async function measureSlots(): Promise<void> {
  const study = pathOf('slots.json');
  const command = ['./simulate', '{trial}', '{x}'];
  writeFileSync(pathOf('simulate'), PROGRAM, { mode: 0o755 });
  writeFileSync(
    study,
    JSON.stringify({
      ...kindsOf(10)[0].options,
      command,
      parallel: SLOTS,
      maxEvaluations: REAL_BUDGET,
    }),
  );
  const { wallSeconds, cpuSeconds } = await thalweg('run', study, '--quiet');
  const { evaluations } = readStudy(study);
  const busy = evaluations.reduce((total, { id }) => total + SHORTEST_SECONDS * lengthOf(id), 0);
  const { length } = evaluations;
  printTable(
    ['Real programs', 'Evaluations', 'Seconds', 'Busy, %', "Thalweg's CPU per trial, ms"],
    [
      [
        'Local, n = 10',
        length,
        wallSeconds,
        (100 * busy) / (SLOTS * wallSeconds),
        (1000 * cpuSeconds) / length,
      ],
    ],
  );
}
