// The three tests that end a simplex's descent, in the unit cube.
import { log } from '../../../kernels/elementary.js';
import type { Point } from '../../contract.js';
import type { Simplex } from '../simplex/simplex.js';

export type Ending = 'small' | 'flat' | 'degenerate';

/** εₛ₂, as a share both of the best value and of the rise over the simplex when it was new. */
const FLAT = 1e-10;
/** εₛ₃ and εₛ₄. The latter is lowered where even a regular simplex would come near it. */
const THIN = 1e-6;
const SHARE_OF_REGULAR = 1e-4;
/** A simplex on a bound creeps if it goes this many times n iterations without halving. */
const CREEPING = 50;
/** Points this close, by the sum of their differences, are one minimum. */
const SAME_POINT = 1e-3;

export class ConvergenceTests {
  private readonly firstRise: number;
  private readonly leastLogShape: number;
  private lastHalvedTo = Infinity;
  private sinceHalved = 0;

  constructor(
    private readonly simplex: Simplex,
    private readonly smallTolerance: number,
    private readonly flatTolerance: number | undefined,
  ) {
    const n = simplex.dimension;
    this.firstRise = simplex.meritAt((n + 1) >> 1) - simplex.meritAt(0);
    const regular = (log(n + 1) - n * Math.LN2) / 2;
    this.leastLogShape = Math.min(log(THIN), log(SHARE_OF_REGULAR) + regular);
  }

  verdict(): Ending | undefined {
    if (this.isFlat()) return 'flat';
    if (this.isSmall()) return 'small';
    const isCreeping = this.countUnhalved() > CREEPING * this.simplex.dimension;
    // The paper excuses a simplex on a bound, which can then trail a rising penalty for ever.
    const isDegenerate = touchesBound(this.simplex) ? isCreeping : this.isDegenerate();
    return isDegenerate ? 'degenerate' : undefined;
  }

  private countUnhalved(): number {
    const { diameter } = this.simplex;
    if (diameter >= this.lastHalvedTo / 2) return ++this.sinceHalved;
    this.lastHalvedTo = diameter;
    return (this.sinceHalved = 0);
  }

  /** (7). The sum along an edge is at least half the diameter, which is at hand. */
  private isSmall(): boolean {
    const { diameter, vertices, best } = this.simplex;
    return (
      diameter < 2 * this.smallTolerance &&
      vertices.every(({ x }) => sumOfDifferences(x, best.x) < this.smallTolerance)
    );
  }

  /** (8) */
  private isFlat(): boolean {
    const { simplex } = this;
    const least = simplex.meritAt(0);
    const tolerance = this.flatTolerance ?? FLAT * Math.min(Math.abs(least), this.firstRise);
    return simplex.meritAt(simplex.dimension) - least <= tolerance;
  }

  /** (9), for the edges from the best vertex. */
  private isDegenerate(): boolean {
    const { simplex } = this;
    const { dimension: n, diameter } = simplex;
    let [shortest, longest, product] = [Infinity, 0, 1];
    for (let rank = 1; rank <= n; rank++) {
      const length = Math.sqrt(simplex.squaredLength(0, rank));
      shortest = Math.min(shortest, length);
      longest = Math.max(longest, length);
      product *= length / diameter;
    }
    if (shortest < THIN * longest) return true;
    return simplex.logVolume - n * log(diameter) - log(product) < this.leastLogShape;
  }
}

export function touchesBound({ vertices }: Simplex): boolean {
  for (const { x } of vertices)
    for (let j = 0; j < x.length; j++) if (x[j] <= 0 || x[j] >= 1) return true;
  return false;
}

export function isSamePoint(a: Point, b: Point): boolean {
  return sumOfDifferences(a, b) < SAME_POINT;
}

function sumOfDifferences(a: Point, b: Point): number {
  let sum = 0;
  for (let j = 0; j < a.length; j++) sum += Math.abs(a[j] - b[j]);
  return sum;
}
