// JSON as programs in other languages print it.
import { parseJson } from '../engine/journal.js';

const STRING_OR_NON_FINITE = /"(?:[^"\\]|\\.)*"|[+-]?\b(?:nan|inf(?:inity)?)\b/gi;
const STAND_IN = '\u0000not a number';

/** Also reads the `NaN` and `Infinity` of Python and the `nan` and `inf` of C. `undefined` if it cannot. */
export function parseLooseJson(text: string): unknown {
  const strict = parseJson(text);
  if (strict !== undefined) return strict;
  try {
    const repaired = text.replace(STRING_OR_NON_FINITE, (token) => {
      if (token.startsWith('"')) return token;
      if (/nan/i.test(token)) return JSON.stringify(STAND_IN);
      return token.startsWith('-') ? '-1e999' : '1e999';
    });
    return JSON.parse(repaired, (_, value: unknown) => (value === STAND_IN ? NaN : value));
  } catch {
    return undefined;
  }
}

export const MAX_DEPTH = 32;

/** Whether lists and objects lie more than `MAX_DEPTH` within each other, as a cycle does. */
export function isTooDeep(value: unknown, depth: number = 0): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return depth >= MAX_DEPTH || Object.values(value).some((inner) => isTooDeep(inner, depth + 1));
}
