// Splits delimited text into rows of cells, finding the delimiter first.
import Papa from 'papaparse';
import { invalidFile } from './text.js';

export interface Row {
  /** Counted from 1. */
  readonly line: number;
  /** Trimmed, and without the empty ones at the end. */
  readonly cells: readonly string[];
}

/** In order of preference: a comma may be a decimal mark, and a space may be part of a name. */
const DELIMITERS = ['\t', ';', ',', '|', ' '];
const SAMPLE_ROWS = 200;

/** The rows that are neither empty nor a `#` comment. `text` has been through `normalizeText`. */
export function splitRows(text: string, name: string): { delimiter: string; rows: Row[] } {
  const declared = /^"?sep=(.)"?.*/i.exec(text);
  const body = declared ? text.slice(declared[0].length) : text;
  const delimiter = declared?.[1] ?? findDelimiter(body);
  const { rows, openQuoteLine } = split(body, delimiter, 0);
  if (openQuoteLine !== undefined)
    throw invalidFile(
      `${name}, line ${openQuoteLine}`,
      'a quote is not closed. Close or remove it.',
    );
  return { delimiter, rows };
}

/** The most frequent of some counts; the larger one on a tie. */
export function commonest(counts: readonly number[]): number {
  const tally = new Map<number, number>();
  for (const count of counts) tally.set(count, (tally.get(count) ?? 0) + 1);
  return [...tally].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

/** The first delimiter that splits most rows, or else the one that splits the most. */
function findDelimiter(text: string): string {
  const shares = DELIMITERS.map((delimiter) => {
    const { rows } = split(text, delimiter, SAMPLE_ROWS);
    const divided = rows.filter(({ cells }) => cells.length > 1).length;
    return divided / Math.max(rows.length, 1);
  });
  const most = Math.max(...shares);
  if (most < 0.5) return ',';
  return DELIMITERS[shares.findIndex((share) => share >= 0.6 * most)];
}

function split(
  source: string,
  delimiter: string,
  preview: number,
): { rows: Row[]; openQuoteLine: number | undefined } {
  const text = withoutPadding(source, delimiter);
  const rows: Row[] = [];
  let openQuoteLine: number | undefined;
  let line = 1;
  Papa.parse<string[]>(text, {
    delimiter,
    preview,
    newline: '\n',
    step: ({ data, errors }) => {
      if (errors.some(({ code }) => code === 'MissingQuotes')) openQuoteLine ??= line;
      const cells = data.map((cell) => cell.trim());
      while (cells.at(-1) === '') cells.pop();
      if (cells.length > 0 && !isComment(cells[0])) rows.push({ line, cells });
      for (const cell of data) if (cell.includes('\n')) line += cell.split('\n').length - 1;
      line++;
    },
  });
  return { rows, openQuoteLine };
}

/** A lone `#` heads a column of row numbers, and `#N/A` is a value. */
function isComment(firstCell: string): boolean {
  return /^#[#\s]|^```/.test(firstCell);
}

/** Spaces that line columns up would hide an opening quote, or count as delimiters. */
function withoutPadding(text: string, delimiter: string): string {
  if (delimiter === ' ') return text.replace(/^ *#.*$/gm, '').replace(/^ +|( ) +/gm, '$1');
  return text.replace(/(^|[\t;,|]) *("[^"]*(?:""[^"]*)*"?)/gm, '$1$2');
}
