const KEPT = 3;

/** The model's errors at the last three points evaluated, with the lengths of their steps. */
export class RecentErrors {
  private readonly errors = new Float64Array(KEPT);
  private readonly lengths = new Float64Array(KEPT).fill(Infinity);
  private oldest = 0;

  add(error: number, length: number): void {
    this.errors[this.oldest] = error;
    this.lengths[this.oldest] = length;
    this.oldest = (this.oldest + 1) % KEPT;
  }

  clear(): void {
    this.lengths.fill(Infinity);
  }

  /** (6.8) if it is usable, that is if no step was longer than `rho`. Otherwise Infinity. */
  largestWithin(rho: number): number {
    const { errors, lengths } = this;
    const longest = Math.max(lengths[0], lengths[1], lengths[2]);
    return longest <= rho ? Math.max(errors[0], errors[1], errors[2]) : Infinity;
  }
}
