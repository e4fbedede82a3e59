#!/usr/bin/env node
// The `thalweg` command: connects the program to this process.
import { constants } from 'node:os';
import { codeOf } from '../node/files.js';
import { main } from './main.js';

let stoppedBy: number | undefined;

/** Stopping takes a few seconds at most, so a second signal adds nothing. */
function interruption(): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(name, () => {
      stoppedBy ??= 128 + constants.signals[name];
      controller.abort();
    });
  }
  return controller.signal;
}

// A reader that goes away, as `head` does, is no reason to abandon a run.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error) => {
    if (!['EPIPE', 'EIO'].includes(codeOf(error) ?? '')) throw error;
  });
}

const code = await main(process.argv.slice(2), {
  get input() {
    return process.stdin;
  },
  output: process.stdout,
  errors: process.stderr,
  interruption,
});
// A queue's client may still be retrying a lost server, which would keep the process alive.
await Promise.all(
  [process.stdout, process.stderr].map(
    (stream) => new Promise((resolve) => stream.write('', resolve)),
  ),
);
process.exit(stoppedBy ?? code);
