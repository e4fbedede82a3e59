// The evaluations that a model may be fitted to.
import { selectLocalPoints } from '../../../kernels/taylor-fit.js';
import type { Matrix } from '../../../numerics/matrix.js';
import { scale, square } from '../../../numerics/vector.js';
import type { Sample } from '../../contract.js';
import type { Region } from './region.js';

/** Samples near the centre, with their local coordinates as rows. */
export interface Neighbours {
  readonly samples: readonly Sample[];
  readonly points: Matrix;
}

/** Keeps a bounded number of samples, forgetting those farthest from the region. */
export class Pool {
  samples: Sample[] = [];
  private points = new Float64Array(0);

  constructor(private readonly capacity: number) {}

  add(sample: Sample): void {
    const start = this.samples.length * sample.x.length;
    if (start === this.points.length) {
      const longer = new Float64Array(Math.max(16 * sample.x.length, 2 * start));
      longer.set(this.points);
      this.points = longer;
    }
    this.points.set(sample.x, start);
    this.samples.push(sample);
  }

  /** Up to `count` samples other than `centre`, nearest first, and none nearer than `gap`. */
  nearest(region: Region, centre: Sample | undefined, count: number, gap: number): Neighbours {
    const { samples } = this;
    const all = { rows: samples.length, columns: region.centre.length, data: this.points };
    let order: number[] = [];
    let chosen: number[] = [];
    const points = selectLocalPoints(all, region.centre, region.inverse, (lengths) => {
      order = ascendingOrder(lengths);
      const [least, most] = [square(gap * region.radius), square(1e25 * region.radius)];
      chosen = order
        .filter((i) => samples[i] !== centre && lengths[i] >= least && lengths[i] < most)
        .slice(0, count);
      return chosen;
    });
    scale(points.data, 1 / region.radius, points.data);
    const neighbours = { samples: chosen.map((i) => samples[i]), points };
    this.rearrange(order.slice(0, this.capacity));
    return neighbours;
  }

  private rearrange(order: readonly number[]): void {
    const { samples } = this;
    this.samples = [];
    for (const i of order) this.add(samples[i]);
  }
}

/** An insertion sort, since the pool is left in the order that the last call found. */
function ascendingOrder(values: Float64Array): number[] {
  const order: number[] = [];
  for (let i = 0; i < values.length; i++) {
    let j = i;
    for (; j > 0 && !(values[order[j - 1]] <= values[i]); j--) order[j] = order[j - 1];
    order[j] = i;
  }
  return order;
}
