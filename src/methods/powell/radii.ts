// Powell's two radii: the trust-region radius Δ, and its lower bound ρ, which only ever falls.
// Both start at 1, in units of the first steps.
import type { Point, Stop } from '../contract.js';
import { LARGEST_RADIUS, type Resolution } from './resolution.js';

export class Radii {
  delta = 1;
  rho = 1;

  constructor(private readonly resolution: Resolution) {}

  /** Sets Δ, to ρ if it would come close. */
  resize(delta: number): void {
    this.delta = delta > 1.5 * this.rho ? Math.min(delta, LARGEST_RADIUS) : this.rho;
  }

  /** Lowers ρ, by a factor from 4 to 16. If it is already final near this point, says so instead. */
  refine(centre: Point, blocked: Point | undefined): Stop | undefined {
    const { rho, resolution } = this;
    const last = resolution.at(centre);
    if (rho <= 1.5 * last) return resolution.stopAt(centre, blocked);
    this.rho = rho <= 16 * last ? last : rho <= 250 * last ? Math.sqrt(rho * last) : 0.1 * rho;
    this.delta = Math.max(0.5 * rho, this.rho);
    return undefined;
  }
}
