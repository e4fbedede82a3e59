import type { LocalMinimum, Sample } from '../../contract.js';
import { isBetter } from '../../shared/samples.js';
import { isSamePoint } from './convergence.js';

/** On a plateau every search ends somewhere new. Past this many, the worst are forgotten. */
const CAPACITY = 1000;

/** The points where searches have ended. */
export class Minima {
  /** Feasible ones first, and then by value. */
  readonly list: LocalMinimum[] = [];

  constructor(private readonly constraintTolerance: number) {}

  near(sample: Sample): LocalMinimum | undefined {
    return this.list.find((known) => isSamePoint(known.sample.x, sample.x));
  }

  /** A minimum that is found again keeps the better of its samples, and any confirmation. */
  save(found: Sample, isConfirmed: boolean): void {
    const { list, constraintTolerance } = this;
    const known = this.near(found);
    if (known) list.splice(list.indexOf(known), 1);
    const sample =
      known && isBetter(known.sample, found, constraintTolerance) ? known.sample : found;
    const rank = list.findIndex((other) => isBetter(sample, other.sample, constraintTolerance));
    const confirmed = isConfirmed || (known?.confirmed ?? false);
    list.splice(rank < 0 ? list.length : rank, 0, { sample, confirmed });
    if (list.length > CAPACITY) list.pop();
  }
}
