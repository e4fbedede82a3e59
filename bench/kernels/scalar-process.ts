// A process holds one build of the kernels. This one takes the build without SIMD, and times the
// cases that its parent names.
import { compileKernels } from '../../scripts/build/kernels.js';
import { useKernels } from '../../src/kernels/instance.js';
import { type Action, SIMD_CASES } from './cases.js';
import { timeRound } from './rounds.js';

useKernels(new WebAssembly.Module(new Uint8Array(compileKernels('scalar').binary)));

let current: { key: string; action: Action } | undefined;

process.on('message', ([index, size]: [number, number]) => {
  const key = `${index} ${size}`;
  if (current?.key !== key) current = { key, action: SIMD_CASES[index].prepare(size) };
  process.send?.(timeRound(current.action));
});
