// Finds the outcome in what a program prints. A reader keeps only its latest candidate.
import { messageOf } from '../errors.js';
import { checkOutcome, OUTCOME_KEYS } from '../problem/outcome.js';
import { isRecord, nearest } from '../validation/messages.js';
import { parseLooseJson } from './json.js';
import { parseNumber } from './number.js';
import { failure, type Outputs, type Reading, readingFrom } from './outputs.js';
import { counted } from './words.js';

export interface OutputReader {
  /** Takes the next whole lines. */
  read(lines: string): void;
  /** `undefined` if nothing looked like an outcome. */
  finish(): Reading | undefined;
}

/** Lines that start as a number or a JSON object does. Testing only these keeps long logs cheap. */
const CANDIDATE = /^[ \t]*(?:[-+−.\d{[∞]|[qs]?nan|inf).*/gim;

function candidatesIn(lines: string): string[] {
  return lines.match(CANDIDATE) ?? [];
}

function guarded(outcome: unknown): Reading {
  try {
    return { outcome: checkOutcome(outcome, 'the outcome') };
  } catch (error) {
    return failure(messageOf(error));
  }
}

/** The last line that is a number or a JSON outcome. */
export function lastOutcomeReader(): OutputReader {
  let found: unknown;
  /** JSON with foreign keys is taken for a log line, and explained only if nothing else comes. */
  let nearMiss: unknown;
  const accept = (line: string): boolean => {
    const outcome = line.trimStart().startsWith('{') ? parseLooseJson(line) : parseNumber(line);
    if (outcome === undefined) return false;
    const keys = isRecord(outcome) ? Object.keys(outcome) : ['value'];
    if (!keys.some((key) => OUTCOME_KEYS.includes(key))) return false;
    const isOutcome = keys.every((key) => nearest(key, OUTCOME_KEYS) !== undefined);
    if (isOutcome) found = outcome;
    else nearMiss = outcome;
    return isOutcome;
  };
  return {
    read: (lines) => void candidatesIn(lines).findLast(accept),
    finish: () => ((found ?? nearMiss) === undefined ? undefined : guarded(found ?? nearMiss)),
  };
}

function cellsOf(line: string): string[] {
  return line.split(/[\s,;[\]]+/).filter(Boolean);
}

function numbersOf(cells: readonly string[]): number[] | undefined {
  const numbers: number[] = [];
  for (const cell of cells) {
    const number = parseNumber(cell);
    if (number === undefined) return undefined;
    numbers.push(number);
  }
  return numbers.length > 0 ? numbers : undefined;
}

/** The last line of numbers, as residuals. */
export function residualsReader(): OutputReader {
  let residuals: number[] | undefined;
  return {
    read(lines) {
      const last = candidatesIn(lines).findLast((line) => numbersOf(cellsOf(line)));
      if (last) residuals = numbersOf(cellsOf(last));
    },
    finish: () => residuals && guarded({ residuals }),
  };
}

/** The outputs in order: the last line of numbers, or all the lines of numbers together. */
export function positionalReader(outputs: Outputs): OutputReader {
  const roles = Object.values(outputs);
  let last: (number | undefined)[] | undefined;
  let all: number[] = [];
  const withIgnoredText = (cells: string[]): (number | undefined)[] | undefined => {
    if (cells.length !== roles.length) return undefined;
    const row = cells.map(parseNumber);
    return row.every((cell, i) => cell !== undefined || roles[i] === 'ignore') ? row : undefined;
  };
  return {
    read(lines) {
      for (const line of roles[0] === 'ignore' ? lines.split('\n') : candidatesIn(lines)) {
        const cells = cellsOf(line);
        const numbers = numbersOf(cells);
        last = numbers ?? withIgnoredText(cells) ?? last;
        if (numbers && all.length <= roles.length) all = all.concat(numbers);
      }
    },
    finish() {
      if (!last) return undefined;
      const row = [last, all].find(({ length }) => length === roles.length);
      if (row) return readingFrom(outputs, (_, index) => row[index]);
      return failure(
        `printed ${counted(last.length, 'number')} where ${roles.length} are expected`,
      );
    },
  };
}

/** The last `name = value` or `name: value` of each output, JSON included; or else by position. */
export function namedReader(outputs: Outputs): OutputReader {
  const names = Object.keys(outputs);
  const escaped = names.map((name) => name.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  const assignment = new RegExp(
    `(?<![\\w.-])(${escaped.join('|')})["']?[ \\t]*[=:][ \\t]*((?:[^\\s,;}]|,(?=\\d))+)`,
    'gi',
  );
  const inAnyCase = new Map(names.map((name) => [name.toLowerCase(), name]));
  const found = new Map<string, string>();
  const byPosition = positionalReader(outputs);
  return {
    read(lines) {
      for (const [, label, text] of lines.matchAll(assignment)) {
        const name = Object.hasOwn(outputs, label) ? label : inAnyCase.get(label.toLowerCase());
        if (name && (/^[-+]?\.?\d/.test(text) || parseNumber(text) !== undefined))
          found.set(name, text);
      }
      if (found.size === 0) byPosition.read(lines);
    },
    finish() {
      if (found.size === 0) return byPosition.finish();
      for (const [name, text] of found) {
        if (parseNumber(text) === undefined && outputs[name] !== 'ignore')
          return failure(`${name} is "${text}", which is not a plain number`);
      }
      return readingFrom(outputs, (name) => parseNumber(found.get(name) ?? ''));
    },
  };
}
