// npm run bench -- kernels [peak] [openblas] [simd] [others] [libraries]
import { OTHER_CASES } from './kernels/cases.js';
import { compareWithLibraries } from './kernels/libraries.js';
import { compareWithOpenBlas } from './kernels/openblas.js';
import { bestOfRounds, microseconds } from './kernels/rounds.js';
import { compareWithScalar } from './kernels/simd.js';
import { compileDriver } from './support/native.js';
import { printTable } from './support/table.js';
import { timeCall } from './support/timing.js';

function timeOtherKernels(): void {
  const sizes = [2, 10, 50, 100, 320];
  printTable(
    ['Kernel, µs', ...sizes.map((size) => `n = ${size}`)],
    OTHER_CASES.map(({ name, prepare }) => [
      name,
      ...sizes.map((size) => microseconds(timeCall(prepare(size)))),
    ]),
  );
}

/** The ceiling for every kernel, from a native loop that touches no memory. */
async function measurePeak(): Promise<void> {
  const driver = compileDriver('peak', [], 'libc6-dev');
  if (!driver) return;
  const [secondsPerOperation] = await bestOfRounds(() => 1 / Number(driver()));
  console.log(`${(1e-9 / secondsPerOperation).toFixed(1)} GFLOP/s\n`);
}

const PARTS = [
  { name: 'peak', title: 'Peak rate on pairs of doubles', run: measurePeak },
  { name: 'openblas', title: 'Against native OpenBLAS', run: compareWithOpenBlas },
  { name: 'simd', title: 'Against the same source without SIMD', run: compareWithScalar },
  { name: 'others', title: 'Other kernels', run: timeOtherKernels },
  { name: 'libraries', title: 'Against npm packages', run: compareWithLibraries },
];

const named = PARTS.filter(({ name }) => process.argv.includes(name));
for (const { title, run } of named.length > 0 ? named : PARTS) {
  console.log(`## ${title}\n`);
  await run();
}
