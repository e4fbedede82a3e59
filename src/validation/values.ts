// Checks of single values. Each takes the name to blame, and returns a copy that is safe to keep.
import { ThalwegError } from '../errors.js';
import { isList, show } from './messages.js';

/** `min` and `max` are allowed themselves; `above` and `below` are not. */
export interface Range {
  readonly min?: number;
  readonly max?: number;
  readonly above?: number;
  readonly below?: number;
  readonly integer?: boolean;
  /** Allows ±Infinity. NaN is never allowed. */
  readonly infinite?: boolean;
}

export function invalidOption(message: string): ThalwegError {
  return new ThalwegError('invalid-option', message);
}

/** "`name` must be `expected`, but is `value`." */
export function mustBe(name: string, expected: string, value: unknown): ThalwegError {
  return invalidOption(`${name} must be ${expected}, but is ${show(value)}.`);
}

function isInRange(value: unknown, range: Range): value is number {
  return (
    typeof value === 'number' &&
    (Number.isFinite(value)
      ? !range.integer || Number.isSafeInteger(value)
      : range.infinite === true) &&
    value >= (range.min ?? -Infinity) &&
    value <= (range.max ?? Infinity) &&
    (range.above === undefined || value > range.above) &&
    (range.below === undefined || value < range.below)
  );
}

function describeRange({ min, max, above, below, integer, infinite }: Range): string {
  const kind = integer ? 'a whole number' : infinite ? 'a number' : 'a finite number';
  const limits = Object.entries({ 'at least': min, above, 'at most': max, below })
    .filter(([, limit]) => limit !== undefined)
    .map(([words, limit]) => `${words} ${limit}`);
  return limits.length > 0 ? `${kind}, ${limits.join(' and ')}` : kind;
}

export function checkNumber(name: string, value: unknown, range: Range = {}): number {
  if (!isInRange(value, range)) throw mustBe(name, describeRange(range), value);
  return value;
}

/** An array or typed array of numbers, of the given length if there is one. */
export function checkNumbers(
  name: string,
  value: unknown,
  range: Range = {},
  length?: number,
): number[] {
  if (!isList(value)) throw mustBe(name, 'a list of numbers', value);
  if (length !== undefined && value.length !== length) {
    throw invalidOption(`${name} has length ${value.length}, but must have length ${length}.`);
  }
  const numbers: number[] = [];
  for (let i = 0; i < value.length; i++) {
    const entry = value[i];
    numbers.push(isInRange(entry, range) ? entry : checkNumber(`${name}[${i}]`, entry, range));
  }
  return numbers;
}

/** One number for all `length` entries, or a list of them. */
export function checkSpread(
  name: string,
  value: unknown,
  range: Range,
  length: number,
): Float64Array {
  return isList(value)
    ? Float64Array.from(checkNumbers(name, value, range, length))
    : new Float64Array(length).fill(checkNumber(name, value, range));
}

/** A list of rows, all of one length: `columns` if given, else that of the first. */
export function checkRows(name: string, value: unknown, columns?: number): number[][] {
  if (!Array.isArray(value)) throw mustBe(name, 'a list of rows of numbers', value);
  const length = columns ?? (isList(value[0]) ? value[0].length : undefined);
  return Array.from(value, (entry, i) => checkNumbers(`${name}[${i}]`, entry, {}, length));
}
