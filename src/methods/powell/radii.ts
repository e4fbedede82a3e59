// Powell's two radii: the trust-region radius Δ, and its lower bound ρ, which only ever falls.
// Both start at 1, in units of the first steps.
import type { Domain, Point, Stop } from '../contract.js';

/** Between these, fourth powers of lengths stay in range. */
const SMALLEST = 1e-40;
const LARGEST = 1e30;
const DEFAULT_TOLERANCE = 1e-8;

export class Radii {
  delta = 1;
  rho = 1;
  private readonly tolerance: number = DEFAULT_TOLERANCE;

  /** `units` are the first steps, for a method whose frame has not made them all 1. */
  constructor(
    { xTolerance }: Domain,
    private readonly units?: Float64Array,
  ) {
    if (xTolerance) {
      this.tolerance = xTolerance.reduce(
        (least, tolerance, i) => Math.min(least, tolerance / (units?.[i] ?? 1)),
        Infinity,
      );
    }
  }

  /** Sets Δ, to ρ if it would come close. */
  resize(delta: number): void {
    this.delta = delta > 1.5 * this.rho ? Math.min(delta, LARGEST) : this.rho;
  }

  /** Lowers ρ, by a factor from 4 to 16. If it is already final near this point, says so instead. */
  refine(centre: Point): Stop | undefined {
    const { rho } = this;
    const last = this.finest(centre);
    if (rho <= 1.5 * last) return this.stopAt(last);
    this.rho = rho <= 16 * last ? last : rho <= 250 * last ? Math.sqrt(rho * last) : 0.1 * rho;
    this.delta = Math.max(0.5 * rho, this.rho);
    return undefined;
  }

  /** The tolerance, or else the radius below which steps from this point are mostly rounding. */
  private finest(centre: Point): number {
    let size = 0;
    for (let i = 0; i < centre.length; i++) {
      size = Math.max(size, Math.abs(centre[i]) / (this.units?.[i] ?? 1));
    }
    return Math.max(this.tolerance, 4 * Number.EPSILON * size, SMALLEST);
  }

  private stopAt(radius: number): Stop {
    const limit =
      radius > this.tolerance ? 'as small as rounding allows' : 'as small as xTolerance';
    return {
      status: 'converged',
      message: `No step lowers the value, and the steps are ${limit}.`,
    };
  }
}
