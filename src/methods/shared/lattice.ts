import type { Domain, Point } from '../contract.js';

/** How many points the box has: Infinity unless every variable is a bounded integer. */
export function latticeSize({
  lower,
  upper,
  integer,
}: Pick<Domain, 'lower' | 'upper' | 'integer'>): number {
  return lower.reduce((size, low, i) => size * (integer[i] ? upper[i] - low + 1 : Infinity), 1);
}

/** Every whole point of a finite box. */
export function* latticePoints({
  lower,
  upper,
}: Pick<Domain, 'lower' | 'upper'>): Generator<Point, void> {
  for (const x = lower.slice(); ;) {
    yield x.slice();
    const axis = x.findIndex((value, i) => value < upper[i]);
    if (axis < 0) return;
    x.set(lower.subarray(0, axis));
    x[axis]++;
  }
}
