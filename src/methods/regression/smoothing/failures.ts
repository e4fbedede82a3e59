// Failed draws have no value to average, so nothing in the model keeps the iterate away from them.
// Their share about a point is estimated with the same weights as the function.
import { Archive } from '../../../models/smoothed/archive.js';
import type { Point } from '../../contract.js';
import type { Draw } from './sampler.js';

/** Shares of failed draws: a step may not raise it above the first, and above the second x retreats. */
const TOLERATED = 0.2;
const UNTENABLE = 0.5;
/** The effective samples needed for a retreat. */
const EVIDENCE = 5;

export class FailureMap {
  private readonly archive: Archive;
  private hasFailures = false;

  constructor(dimension: number) {
    this.archive = new Archive(dimension);
  }

  add({ mean, point }: Draw, failed: boolean): void {
    this.archive.add(mean, point, Number(failed));
    this.hasFailures ||= failed;
  }

  forbids(from: Point, to: Point): boolean {
    const { archive } = this;
    return (
      this.hasFailures &&
      archive.average(to).value > Math.max(TOLERATED, archive.average(from).value)
    );
  }

  isUntenable(x: Point): boolean {
    if (!this.hasFailures) return false;
    const { value, size } = this.archive.average(x);
    return value > UNTENABLE && size >= EVIDENCE;
  }
}
