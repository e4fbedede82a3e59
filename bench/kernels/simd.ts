// The kernels against the same source, built without SIMD.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { printTable } from '../support/table.js';
import { SIMD_CASES } from './cases.js';
import { bestOfRounds, microseconds, timeRound, verdict } from './rounds.js';

const TARGET = 0.65;

export async function compareWithScalar(): Promise<void> {
  const child = fork(new URL('scalar-process.ts', import.meta.url));
  child.on('exit', (status) => {
    if (status !== 0) throw new Error('The process that times the build without SIMD failed.');
  });
  const timeScalar = async (index: number, size: number): Promise<number> => {
    child.send([index, size]);
    const [seconds] = await once(child, 'message');
    return seconds;
  };
  const rows = [];
  for (const [index, { name, sizes, prepare }] of SIMD_CASES.entries()) {
    for (const size of sizes) {
      const action = prepare(size);
      const [simd, scalar] = await bestOfRounds(
        () => timeRound(action),
        () => timeScalar(index, size),
      );
      rows.push([
        name,
        size,
        microseconds(simd),
        microseconds(scalar),
        ...verdict(simd / scalar, TARGET),
      ]);
    }
  }
  child.disconnect();
  printTable(['Kernel', 'n', 'SIMD, µs', 'Without, µs', 'Ratio', 'At most'], rows);
}
