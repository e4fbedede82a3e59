// Section 2.1: a new search starts where few have started or ended. All is in the unit cube.
import { exp } from '../../../kernels/elementary.js';
import { indexOfMinimum, squaredDistance } from '../../../numerics/vector.js';
import type { Point, Problem } from '../../contract.js';
import type { GlobalizedNelderMeadOptions } from './options.js';

/** The density holds the latest points only, so that the cost of a restart levels off. */
const MEMORY = 1000;

export class Restarts {
  private readonly visited: Point[] = [];

  constructor(
    private readonly problem: Problem,
    private readonly options: GlobalizedNelderMeadOptions,
  ) {}

  visit(x: Point): void {
    if (this.visited.push(x) > MEMORY) this.visited.shift();
  }

  /** Of some uniformly random points, the one where the Parzen density (1) is least. */
  next(): Point {
    const { random, lower, upper } = this.problem;
    const points = Array.from({ length: this.options.candidates }, () =>
      random.inBox(lower, upper),
    );
    const exponents = points.map((x) =>
      this.visited.map((other) => -squaredDistance(x, other) / (2 * this.options.kernelVariance)),
    );
    // A common factor keeps the least density from underflowing. Others may overflow, and lose.
    const shift = Math.min(...exponents.map((terms) => Math.max(...terms)));
    const densities = exponents.map((terms) =>
      terms.reduce((sum, term) => sum + exp(term - shift), 0),
    );
    return points[indexOfMinimum(densities)];
  }
}

/** (A.1): x and n more vertices, all `size` apart. An axis is mirrored if it would leave the cube. */
export function regularSimplex(x: Point, size: number): Point[] {
  const n = x.length;
  const across = (size / (n * Math.SQRT2)) * (Math.sqrt(n + 1) - 1);
  const along = across + size / Math.SQRT2;
  const others = Array.from(x, (_, i) =>
    x.map((value, j) => value + (value + along <= 1 ? 1 : -1) * (i === j ? along : across)),
  );
  return [x.slice(), ...others];
}
