// What a command is given: its streams, and a way to hear Ctrl-C.
import type { Readable, Writable } from 'node:stream';
import { exactJson } from '../engine/journal.js';
import { redact } from '../node/queue/redact.js';

export interface Streams {
  readonly input: Readable;
  readonly output: Writable;
  readonly errors: Writable & { readonly isTTY?: boolean; readonly columns?: number };
  /** Takes over the signals that would end the process. */
  interruption(): AbortSignal;
}

export const EXIT = { done: 0, nothingFound: 1, badInput: 2 } as const;

export class Context {
  exitCode: number = EXIT.done;

  constructor(
    readonly streams: Streams,
    /** The command line, after `thalweg`. */
    readonly words: readonly string[],
  ) {}

  /** What the user asked for. */
  print(text: string): void {
    this.streams.output.write(`${text}\n`);
  }

  printJson(value: unknown): void {
    this.print(exactJson(value));
  }

  /** Progress, remarks and errors. */
  readonly say = (text: string): void => {
    this.streams.errors.write(`${redact(text)}\n`);
  };
}
