// Numbers as programs print them and as people type them.

export type DecimalMark = '.' | ',';

/** With C's or Fortran's exponent. Fortran drops the letter from three digits, as in 1.5-100. */
const DECIMAL =
  /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[edq]([+-]?\d+))?$|^([+-]?\d*\.\d+)([+-]\d{3})$/i;
const INFINITE = /^[+-]?(?:\.?inf(?:inity)?|∞|1\.#inf0*)$/i;
const NOT_A_NUMBER = /^[+-]?(?:\.?[qs]?nan[qs]?(?:\(\w*\))?|1\.#(?:ind|[qs]nan)0*)$/i;
const GROUPED = {
  '.': /^[+-]?[1-9]\d{0,2}(?:[, '’\u00a0\u202f]\d{3})+(?:\.\d*)?$/,
  ',': /^[+-]?[1-9]\d{0,2}(?:[. '’\u00a0\u202f]\d{3})+(?:,\d*)?$/,
};

/** Reads `-2.5`, `1.5D+03`, `inf` and `nan`. Anything else, the empty text too, is `undefined`. */
export function parseNumber(text: string): number | undefined {
  const plain = withPlainMinus(text);
  const match = DECIMAL.exec(plain);
  if (match) return Number(`${match[1] ?? match[3]}e${match[2] ?? match[4] ?? 0}`);
  if (INFINITE.test(plain)) return plain.startsWith('-') ? -Infinity : Infinity;
  return NOT_A_NUMBER.test(plain) ? NaN : undefined;
}

/** Reads a number that has this decimal mark, and perhaps its thousands in groups. */
export function parseLocalNumber(text: string, mark: DecimalMark): number | undefined {
  const plain = withPlainMinus(text);
  if (GROUPED[mark].test(plain))
    return Number(plain.replace(/[^\d+-]/g, (other) => (other === mark ? '.' : '')));
  if (mark === '.') return parseNumber(plain);
  return plain.includes('.') ? undefined : parseNumber(plain.replace(',', '.'));
}

/** The shortest text that reads back as the same bits. */
export function exactText(value: number): string {
  return Object.is(value, -0) ? '-0' : String(value);
}

function withPlainMinus(text: string): string {
  return text.trim().replace(/[−–]/g, '-');
}
