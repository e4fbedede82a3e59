import { ThalwegError } from '../errors.js';
import { isRecord, suggest } from './messages.js';
import {
  checkNumber,
  checkNumbers,
  checkRows,
  invalidOption,
  mustBe,
  type Range,
} from './values.js';

/** Reads an object of options key by key. An absent key, or a null one, reads as `undefined`. */
export class OptionReader {
  private readonly known: string[] = [];

  constructor(
    private readonly source: Record<string, unknown>,
    private readonly prefix: string,
  ) {}

  number(key: string, range: Range = {}): number | undefined {
    return this.custom(key, (value, name) => checkNumber(name, value, range));
  }

  integer(key: string, range: Range = {}): number | undefined {
    return this.number(key, { integer: true, ...range });
  }

  numbers(key: string, range: Range = {}, length?: number): number[] | undefined {
    return this.custom(key, (value, name) => checkNumbers(name, value, range, length));
  }

  rows(key: string, columns?: number): number[][] | undefined {
    return this.custom(key, (value, name) => checkRows(name, value, columns));
  }

  flag(key: string): boolean | undefined {
    return this.custom(key, (value, name) => {
      if (typeof value !== 'boolean') throw mustBe(name, 'true or false', value);
      return value;
    });
  }

  text(key: string): string | undefined {
    return this.custom(key, (value, name) => {
      if (typeof value !== 'string') throw mustBe(name, 'text', value);
      return value;
    });
  }

  choice<const Choice extends string>(key: string, choices: readonly Choice[]): Choice | undefined {
    return this.custom(key, (value, name) => {
      if (choices.includes(value as Choice)) return value as Choice;
      if (typeof value !== 'string') throw mustBe(name, `one of ${choices.join(', ')}`, value);
      throw invalidOption(`${name} cannot be "${value}". ${suggest(value, choices)}`);
    });
  }

  /** A function of the user's. A journal cannot hold it, so it is passed again on restore. */
  callback<Callback extends (...parameters: never[]) => unknown>(
    key: string,
  ): Callback | undefined {
    return this.custom(key, (value, name) => {
      if (typeof value !== 'function') throw mustBe(name, 'a function', value);
      return value as Callback;
    });
  }

  /** A nested object of options. */
  group<T>(key: string, read: (reader: OptionReader) => T): T | undefined {
    return this.custom(key, (value, name) => readOptions(value, name, read));
  }

  /** Anything else. `check` gets the full name of the option, for its errors. */
  custom<T>(key: string, check: (value: unknown, name: string) => T): T | undefined {
    this.known.push(key);
    const value = this.source[key];
    return value === undefined || value === null ? undefined : check(value, this.prefix + key);
  }

  refuseUnread(): void {
    refuseUnknownKeys(this.source, this.known, this.prefix);
  }
}

/** Reads `source` with `read`, and refuses any key that it did not ask for. `name` may be empty. */
export function readOptions<T>(
  source: unknown,
  name: string,
  read: (reader: OptionReader) => T,
): T {
  if (!isRecord(source)) throw mustBe(name || 'The options', 'an object', source);
  const reader = new OptionReader(source, name && `${name}.`);
  const options = read(reader);
  reader.refuseUnread();
  return options;
}

export function refuseUnknownKeys(
  source: Record<string, unknown>,
  known: readonly string[],
  prefix: string = '',
): void {
  for (const key of Object.keys(source)) {
    if (source[key] !== undefined && !known.includes(key)) {
      throw new ThalwegError(
        'unknown-option',
        `Unknown option "${prefix}${key}". ${suggest(key, known)}`,
      );
    }
  }
}
