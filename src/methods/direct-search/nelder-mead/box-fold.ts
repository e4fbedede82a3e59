// Bounds, for a method that knows none. The simplex moves freely, and space is folded into the box:
// unchanged inside, bent by a parabola near a bound, and mirrored beyond. The folded function is as
// smooth as f, and a minimum on a bound becomes an ordinary one.
import { square } from '../../../numerics/vector.js';
import type { Domain, Point, Sample } from '../../contract.js';
import type { Landscape } from '../simplex/simplex.js';

/** The bend starts this many first steps inside a bound, and the crease lies as far outside. */
const MARGIN = 0.25;

export class BoxFold implements Landscape {
  constructor(private readonly box: Domain) {}

  merit(sample: Sample): number {
    return sample.value;
  }

  locate(x: Point, out: Point): Point {
    const { lower, upper } = this.box;
    for (let j = 0; j < x.length; j++) out[j] = fold(x[j], lower[j], upper[j]);
    return out;
  }

  /** The vertex that stands for a point of the box. */
  unfold(x: Point): Point {
    const { lower, upper } = this.box;
    return x.map((value, j) => {
      const [above, below] = [value - lower[j], upper[j] - value];
      if (above < MARGIN) return lower[j] - MARGIN + Math.sqrt(4 * MARGIN * above);
      return below < MARGIN ? upper[j] + MARGIN - Math.sqrt(4 * MARGIN * below) : value;
    });
  }
}

function fold(value: number, lower: number, upper: number): number {
  if (value >= lower + MARGIN && value <= upper - MARGIN) return value;
  const mirrored = mirror(value, lower - MARGIN, upper + MARGIN);
  if (mirrored < lower + MARGIN) return lower + square(mirrored - lower + MARGIN) / (4 * MARGIN);
  if (mirrored > upper - MARGIN) return upper - square(upper + MARGIN - mirrored) / (4 * MARGIN);
  return mirrored;
}

/** Bounces a value between two creases, either of which may be infinite. */
function mirror(value: number, low: number, high: number): number {
  if (value >= low && value <= high) return value;
  const width = high - low;
  const beyond = (value < low ? low - value : value - high) % (2 * width);
  const inward = Math.min(beyond, 2 * width - beyond);
  return value < low ? low + inward : high - inward;
}
