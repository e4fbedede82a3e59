const MAX_RADIUS = 1e10;
/** γ₁ and γ₂ */
const SHRINK = 0.5;
const GROW = 2.5;
/** ν_max */
const MAX_SHRINKS = 10;

/** One of the two radii Δᶠ and Δᶜ. */
export class Radius {
  size = 1;
  /** ν: the failures in a row that both changed the sample set and shrank the radius. */
  private shrinks = 0;

  succeed(): void {
    this.shrinks = 0;
  }

  growPast(length: number): void {
    this.size = Math.min(Math.max(GROW * length, this.size), MAX_RADIUS);
  }

  /** A failure that improved the set may have been the set's fault, so only so many count. */
  fail(length: number, hasImprovedSet: boolean): void {
    if (hasImprovedSet && this.shrinks++ > MAX_SHRINKS) return;
    this.size = SHRINK * (length || this.size);
  }
}
