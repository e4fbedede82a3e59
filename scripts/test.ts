// Usage: test.ts [part of a path …]. Runs each uvu file in a process of its own, one per core.
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { stripVTControlCharacters } from 'node:util';
import { execa } from 'execa';

const FILE_TIMEOUT_MS = 600_000;

const filters = process.argv.slice(2);
const queue = readdirSync('test', { recursive: true, encoding: 'utf8' })
  .map((name) => `test/${name}`)
  .filter((path) => path.endsWith('.test.js'))
  .filter((path) => filters.length === 0 || filters.some((filter) => path.includes(filter)))
  .sort();

let passed = 0;
let failed = 0;

async function runFile(path: string): Promise<void> {
  const run = await execa(process.execPath, ['--import', 'tsx', path], {
    all: true,
    reject: false,
    stdin: 'ignore',
    timeout: FILE_TIMEOUT_MS,
  });
  const output = stripVTControlCharacters(run.all);
  const count = (label: string): number =>
    Number(new RegExp(`^ +${label}: +(\\d+)`, 'm').exec(output)?.[1] ?? 0);
  const [total, good] = [count('Total'), count('Passed')];
  // A file that crashes, or that ends before uvu's summary, counts as one failure.
  const bad = Math.max(total - good, run.failed || total === 0 ? 1 : 0);
  passed += good;
  failed += bad;
  console.log(
    `${bad ? 'FAIL' : 'ok  '} ${path} (${good} in ${(run.durationMs / 1000).toFixed(1)} s)`,
  );
  if (bad) console.log(output);
}

async function drainQueue(): Promise<void> {
  for (let path = queue.shift(); path; path = queue.shift()) await runFile(path);
}

await Promise.all(Array.from({ length: availableParallelism() }, drainQueue));
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 || passed === 0 ? 1 : 0;
