// npm run bench -- overhead [bobyqa] [auto] [peers] [length] [size] [many] [start]
// What the solver itself costs, in CPU time and memory. Names narrow the methods and the parts.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { compareLengths, growWithSize, makeMany, timeStart } from './overhead/growth.js';
import { compareWithPeers } from './overhead/peers.js';

function chosen<T extends { name: string }>(all: readonly T[]): readonly T[] {
  const named = all.filter(({ name }) => process.argv.includes(name));
  return named.length > 0 ? named : all;
}

const METHODS = [{ name: 'bobyqa' }, { name: 'auto' }] as const;
const PARTS = [
  { name: 'peers', title: "Against NLopt's BOBYQA", run: compareWithPeers },
  { name: 'length', title: 'Long runs', run: compareLengths },
  { name: 'size', title: 'Many variables', run: growWithSize },
  { name: 'many', title: 'Many optimizers', run: makeMany },
  { name: 'start', title: 'From import to the first trial', run: timeStart },
];

const methods = chosen(METHODS).map(({ name }) => name);
if (methods.length === 1) {
  for (const { title, run } of chosen(PARTS)) {
    console.log(`## ${title}\n`);
    await run(methods);
  }
} else {
  // In one process, each method would be charged for compiling and collecting after the other.
  const script = [...process.execArgv, fileURLToPath(import.meta.url)];
  const parts = chosen(PARTS).map(({ name }) => name);
  for (const method of methods) {
    execFileSync(process.execPath, [...script, method, ...parts], { stdio: 'inherit' });
  }
}
