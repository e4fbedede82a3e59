// Usage: run-programs.js FILE …. Runs whole programs in turn, each from its own folder, and leaves
// what each printed in FILE.json. One process spares them all from loading and warming up the library.
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { format } from 'node:util';

let record;
const fail = (error) => (record.error ??= error?.stack ?? String(error));
console.log = (...values) => record.lines.push(...format(...values).split('\n'));
process.on('uncaughtException', fail);

for (const file of process.argv.splice(2)) {
  record = { lines: [] };
  process.chdir(dirname(file));
  await import(pathToFileURL(file)).catch(fail);
  // A program has ended when nothing that it started keeps the process alive.
  setImmediate(() => {});
  await once(process, 'beforeExit');
  if (process.exitCode) fail(`It set the exit code ${process.exitCode}.`);
  process.exitCode = 0;
  writeFileSync(`${file}.json`, JSON.stringify(record));
}
