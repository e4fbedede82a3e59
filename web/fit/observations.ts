// The numbers in a pasted table.
import { type DecimalMark, readTable, type Table } from '../../src/formats/table.js';
import { formatCount } from '../../src/report/format.js';
import { blaming, InputError } from '../shared/mistake.js';

const MAX_ROWS = 20_000;

export interface TableText {
  readonly table: string;
  /** Empty to let the cells settle it. */
  readonly decimal: DecimalMark | '';
}

export interface Column {
  readonly index: number;
  readonly name: string;
}

export function parseTable({ table: text, decimal }: TableText): Table {
  const table = blaming('table', () => readTable(text, { decimal: decimal || undefined }));
  if (table.rows.length <= MAX_ROWS) return table;
  const rows = formatCount(table.rows.length, 'row');
  throw new InputError(
    'table',
    `The table has ${rows}, and the limit here is ${formatCount(MAX_ROWS)}.`,
  );
}

/** The columns that could be fitted. Those that only number the rows come last. */
export function describeTable(text: TableText): Column[] {
  const table = parseTable(text);
  const columns = table.columns
    .map((name, index) => ({ name, index }))
    .filter(({ index }) => table.isNumeric(index));
  if (columns.length < 2) refuse(table);
  const isCounter = ({ index }: Column): number =>
    Number(
      index === 0 &&
        columns.length > 2 &&
        /^(#|id|no\.?|row|index|column1)$/i.test(table.columns[0]) &&
        countsUp(table),
    );
  return columns.sort((a, b) => isCounter(a) - isCounter(b));
}

/** A cell such as "5 kg" was meant as a number, so the reader says what is wrong with it. */
function refuse(table: Table): never {
  for (const row of table.rows.slice(0, 1))
    for (const column of table.columns.keys())
      if (/\d/.test(table.text(row, column))) blaming('table', () => table.number(row, column));
  throw new InputError('table', 'The table needs two columns of numbers, one row for each point.');
}

function countsUp(table: Table): boolean {
  const first = Number(table.text(table.rows[0], 0));
  return table.rows.every((row, i) => Number(table.text(row, 0)) === first + i);
}

/** These columns of each row that has a finite number in all of them, and the other rows' lines. */
export function readRows(
  table: Table,
  columns: readonly number[],
): { rows: number[][]; skipped: number[] } {
  const rows: number[][] = [];
  const skipped: number[] = [];
  for (const row of table.rows) {
    const cells = blaming('table', () => columns.map((column) => table.number(row, column) ?? NaN));
    if (cells.every(Number.isFinite)) rows.push(cells);
    else skipped.push(row.line);
  }
  return { rows, skipped };
}
