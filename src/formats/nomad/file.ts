// A NOMAD parameter file, by keyword.
import { MAX_VARIABLES } from '../../problem/variables.js';
import { nearest } from '../../validation/messages.js';
import { invalidFile } from '../text.js';
import type { NomadEntry } from './entries.js';
import { isIgnoredKeyword, REFUSED_SWITCHES, UNDERSTOOD } from './keywords.js';

export type Vector = (number | undefined)[];

export class NomadFile {
  readonly ignored = new Set<string>();
  readonly dimension: number;

  constructor(
    private readonly entries: readonly NomadEntry[],
    private readonly name: string,
  ) {
    for (const entry of entries) this.classify(entry);
    const entry = this.required('DIMENSION', 'DIMENSION 2');
    this.dimension = entry.number() ?? 0;
    if (!Number.isInteger(this.dimension) || this.dimension < 1 || this.dimension > MAX_VARIABLES)
      throw entry.invalid(`must be a whole number from 1 to ${MAX_VARIABLES}.`);
  }

  all(keyword: string): NomadEntry[] {
    return this.entries.filter((entry) => entry.keyword === keyword);
  }

  last(keyword: string): NomadEntry | undefined {
    return this.all(keyword).at(-1);
  }

  required(keyword: string, example: string): NomadEntry {
    const [entry, repeat] = this.all(keyword);
    if (repeat) throw repeat.invalid('is given twice. Remove one.');
    if (entry?.values.length) return entry;
    throw invalidFile(this.name, `${keyword} is missing. Add a line such as: ${example}`);
  }

  /** Later lines override earlier ones. With `widthOf`, r0.1 is a tenth of a variable's range. */
  numbers(keyword: string, widthOf?: (index: number) => number): Vector {
    const vector = this.emptyVector<number>();
    for (const entry of this.all(keyword)) {
      this.merge(vector, entry, entry.values, (text, i) => {
        if (!widthOf || !/^r/i.test(text)) return entry.number(text);
        const size = (entry.number(text.slice(1)) ?? NaN) * widthOf(i);
        return Number.isFinite(size) ? size : undefined;
      });
    }
    return vector;
  }

  emptyVector<T>(): (T | undefined)[] {
    return new Array<T | undefined>(this.dimension).fill(undefined);
  }

  merge<T>(
    vector: (T | undefined)[],
    entry: NomadEntry,
    values: readonly string[],
    parse: (text: string, index: number) => T | undefined,
  ): void {
    const texts = this.emptyVector<string>();
    entry.assign(texts, values);
    texts.forEach((text, i) => {
      if (text !== undefined) vector[i] = parse(text, i);
    });
  }

  private classify(entry: NomadEntry): void {
    const { keyword } = entry;
    if (UNDERSTOOD.includes(keyword)) return;
    if (Object.hasOwn(REFUSED_SWITCHES, keyword)) {
      if (entry.flag()) throw entry.invalid(`${REFUSED_SWITCHES[keyword]}. Remove it to go on.`);
    } else if (!isIgnoredKeyword(keyword)) {
      const meant = nearest(keyword, UNDERSTOOD);
      throw entry.invalid(
        `is not supported, and may change the problem. ${meant ? `Did you mean ${meant}?` : 'Remove it to go on without it.'}`,
      );
    }
    this.ignored.add(keyword);
  }
}
