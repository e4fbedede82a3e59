// Bytes to text, for files as editors, shells and spreadsheets save them.
import { ThalwegError } from '../errors.js';

/** How many bytes are looked at to recognise UTF-16 without a byte-order mark. */
const SAMPLE_BYTES = 2048;
const UNDECODED = '\uFFFD';

/** Windows-1252 from 0x80 to 0x9F. Some releases of Node decode these as control characters. */
const WINDOWS_PUNCTUATION = '€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ';

/** `where` opens the message, as in "study.yaml, line 3". */
export function invalidFile(where: string, problem: string, cause?: unknown): ThalwegError {
  return new ThalwegError('invalid-file', `${where}: ${problem}`, { cause });
}

/**
 * Reads UTF-8 and UTF-16, with or without a byte-order mark, and other lines as Windows-1252.
 * Every line of the result ends in `\n`. `name` is what errors call the file.
 */
export function decodeText(bytes: Uint8Array, name: string = 'The file'): string {
  if (startsWith(bytes, 0x50, 0x4b, 0x03, 0x04) || startsWith(bytes, 0xd0, 0xcf, 0x11, 0xe0))
    throw invalidFile(name, 'this is a workbook or an archive. Save it as CSV or plain text.');
  const text = decode(bytes);
  if (text.includes('\0')) throw invalidFile(name, 'this is not text. Save it as UTF-8.');
  return normalizeText(text);
}

/** Drops byte-order marks and a DOS end-of-file mark, and turns CRLF and CR into LF. */
export function normalizeText(text: string): string {
  const body = text.endsWith('\u001a') ? text.slice(0, -1) : text;
  return body.replace(/\r*\n|\r/g, '\n').replace(/^\uFEFF+/gm, '');
}

/** The byte order, if the bytes are UTF-16. Without a mark, ASCII shows as alternate zeros. */
export function utf16Encoding(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (startsWith(bytes, 0xff, 0xfe)) return 'utf-16le';
  if (startsWith(bytes, 0xfe, 0xff)) return 'utf-16be';
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const zeros = [0, 0];
  sample.forEach((byte, i) => (zeros[i & 1] += Number(byte === 0)));
  if (Math.abs(zeros[0] - zeros[1]) <= sample.length / 8) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

function decode(bytes: Uint8Array): string {
  const utf16 = utf16Encoding(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  const body = startsWith(bytes, 0xef, 0xbb, 0xbf) ? bytes.subarray(3) : bytes;
  const text = new TextDecoder().decode(body);
  if (!text.includes(UNDECODED)) return text;
  // Line by line, so that a row added in another editor does not spoil the rest.
  const legacy = new TextDecoder('windows-1252')
    .decode(body)
    .replace(/[\u0080-\u009f]/g, (control) => WINDOWS_PUNCTUATION[control.charCodeAt(0) - 0x80])
    .split('\n');
  return text
    .split('\n')
    .map((line, i) => (line.includes(UNDECODED) ? legacy[i] : line))
    .join('\n');
}

function startsWith(bytes: Uint8Array, ...prefix: number[]): boolean {
  return prefix.every((byte, i) => bytes[i] === byte);
}
