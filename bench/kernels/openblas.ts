// The factorizations against LAPACK's, from single-threaded native OpenBLAS.
import { compileDriver } from '../support/native.js';
import { printTable } from '../support/table.js';
import { prepareFactorization } from './cases.js';
import { bestOfRounds, microseconds, timeRound, verdict } from './rounds.js';

const TARGETS = [
  { size: 100, target: 1.5 },
  { size: 500, target: 3.5 },
];

export async function compareWithOpenBlas(): Promise<void> {
  const driver = compileDriver('openblas', ['openblas'], 'libopenblas-serial-dev');
  if (!driver) return;
  console.log(`${driver('describe')}\n`);
  const rows = [];
  for (const name of ['QR', 'LU', 'Cholesky'] as const) {
    for (const { size, target } of TARGETS) {
      const action = prepareFactorization(name, size);
      const [ours, native] = await bestOfRounds(
        () => timeRound(action),
        () => Number(driver(name.toLowerCase(), size)),
      );
      rows.push([
        name,
        size,
        microseconds(ours),
        microseconds(native),
        ...verdict(ours / native, target),
      ]);
    }
  }
  printTable(['Kernel', 'n', 'Thalweg, µs', 'OpenBLAS, µs', 'Ratio', 'At most'], rows);
}
