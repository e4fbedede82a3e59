import type { Entry } from './entry.js';

const FIRST_SIZE = 64;
const GROWTH = 4;

/** A hash table of entries, chained through the entries themselves, which is cheaper than a Map. */
export class PointIndex {
  private buckets = new Array<Entry | undefined>(FIRST_SIZE);
  private readonly entries: Entry[] = [];

  /** The latest entry for the same point, fidelity and scenario. */
  find(candidate: Entry): Entry | undefined {
    const { hash } = candidate;
    let entry = this.buckets[hash & (this.buckets.length - 1)];
    while (entry && !(entry.hash === hash && entry.matches(candidate))) entry = entry.nextInBucket;
    return entry;
  }

  add(entry: Entry): void {
    if (this.entries.push(entry) <= this.buckets.length) return this.link(entry);
    this.buckets = new Array<Entry | undefined>(GROWTH * this.buckets.length);
    for (const each of this.entries) this.link(each);
  }

  private link(entry: Entry): void {
    const bucket = entry.hash & (this.buckets.length - 1);
    entry.nextInBucket = this.buckets[bucket];
    this.buckets[bucket] = entry;
  }
}
