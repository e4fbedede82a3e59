export type Cell = string | number | undefined;

/** Three significant digits, and whole numbers in full. */
function format(cell: Cell): string {
  if (typeof cell !== 'number') return cell ?? '';
  return Math.abs(cell) >= 100 || Number.isInteger(cell) ? cell.toFixed(0) : cell.toPrecision(3);
}

/** Prints a Markdown table that also lines up in a terminal. */
export function printTable(headers: readonly string[], rows: readonly (readonly Cell[])[]): void {
  const lines = [headers, ...rows].map((row) => headers.map((_, j) => format(row[j])));
  const widths = headers.map((_, j) => Math.max(3, ...lines.map((line) => line[j].length)));
  lines.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  for (const line of lines)
    console.log(`| ${line.map((cell, j) => cell.padEnd(widths[j])).join(' | ')} |`);
  console.log();
}
