// Cuts a stream of bytes into whole lines, in bounded memory.
import { utf16Encoding } from './text.js';

/** Room for a million numbers at full precision. */
export const MAX_LINE_LENGTH = 32 * 1024 * 1024;

/** Stands for a line longer than the limit. */
export const OVERLONG_LINE = `(a line of more than ${MAX_LINE_LENGTH / 1024 / 1024} MB)`;

export class LineSplitter {
  private decoder: TextDecoder | undefined;
  /** `undefined` once the unfinished line has passed the limit. */
  private partial: string | undefined = '';
  private endedInReturn = false;

  /** The lines that this chunk completes, each ending in `\n`. A lone CR ends a line too. */
  push(chunk: Uint8Array): string {
    this.decoder ??= new TextDecoder(utf16Encoding(chunk) ?? 'utf-8');
    const decoded = this.decoder.decode(chunk, { stream: true });
    const isSplitEnding = this.endedInReturn && decoded.startsWith('\n');
    this.endedInReturn = decoded.endsWith('\r');
    const text = decoded.slice(Number(isSplitEnding)).replace(/\r\n?/g, '\n');
    const [first, last] = [text.indexOf('\n'), text.lastIndexOf('\n')];
    this.extend(first < 0 ? text : text.slice(0, first));
    if (first < 0) return '';
    const lines = (this.partial ?? OVERLONG_LINE) + text.slice(first, last + 1);
    this.partial = text.slice(last + 1);
    return lines;
  }

  /** The last line, if it had no ending. */
  finish(): string {
    return this.partial === '' ? '' : `${this.partial ?? OVERLONG_LINE}\n`;
  }

  private extend(text: string): void {
    if (this.partial === undefined) return;
    const fits = this.partial.length + text.length <= MAX_LINE_LENGTH;
    this.partial = fits ? this.partial + text : undefined;
  }
}
