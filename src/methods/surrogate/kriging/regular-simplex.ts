// Algorithms 3 and 4: completes known points to a simplex that is nearly regular in the unit ball.
import { log } from '../../../kernels/elementary.js';
import { factorLu, luLogDeterminant } from '../../../kernels/lu.js';
import { applyQ, applyQTransposed, factorQr } from '../../../kernels/qr.js';
import { transpose } from '../../../kernels/products.js';
import { matrixFromRows } from '../../../numerics/matrix.js';
import {
  addScaled,
  distance,
  indexOfMaximum,
  indexOfMinimum,
  norm,
  scale,
  square,
  subtract,
} from '../../../numerics/vector.js';

/** θ1: points this many radii from the centre can be vertices. */
const PERIPHERY = 1.25;
/** Lets a regular simplex pass the test of volume with a share of 1. */
const SLACK = 1e-9;

export interface Simplex {
  /** Some of the known points, themselves and not copies. */
  readonly kept: readonly Float64Array[];
  readonly added: readonly Float64Array[];
}

/** The `count` vertices of a regular simplex on the unit sphere of count − 1 dimensions. */
function regularSimplex(count: number): Float64Array[] {
  return Array.from({ length: count }, (_, i) =>
    new Float64Array(count - 1).map((_, j) => {
      const entry = Math.sqrt(count / ((count - 1) * (j + 1) * (j + 2)));
      return i <= j ? entry : i === j + 1 ? -(j + 1) * entry : 0;
    }),
  );
}

/** ln(V / V*), where V* is the volume of a regular simplex in the unit ball. */
export function logRelativeVolume([first, ...others]: readonly Float64Array[]): number {
  const n = first.length;
  const edges = matrixFromRows(others.map((vertex) => subtract(vertex, first)));
  return luLogDeterminant(factorLu(edges)) - ((n + 1) * log(n + 1) - n * log(n)) / 2;
}

/** Simexpand: the points of the unit sphere that complete `kept` to a simplex of most volume. */
export function expandSimplex(kept: readonly Float64Array[], dimension: number): Float64Array[] {
  const count = dimension + 1 - kept.length;
  if (count === 0) return [];
  if (kept.length === 0) return regularSimplex(count);
  // In the basis Q the first axes span the edges, the next is normal to their hull, and the rest are free.
  const [first, ...others] = kept;
  const edges = others.map((vertex) => subtract(vertex, first));
  const qr = factorQr(transpose(matrixFromRows([...edges, first])));
  const normal = edges.length;
  const offset = applyQTransposed(qr, first)[normal];
  const lean = (count - 1) * Math.abs(offset);
  const height = (Math.sqrt(square(lean) + 4 * count) - lean) / (2 * count);
  return regularSimplex(count).map((vertex) => {
    const local = new Float64Array(dimension);
    local[normal] = offset > 0 ? -height : height;
    local.set(scale(vertex, Math.sqrt(1 - square(height))), normal + 1);
    return applyQ(qr, local);
  });
}

export function hasVolume({ kept, added }: Simplex, share: number): boolean {
  return logRelativeVolume([...kept, ...added]) >= log(share) - SLACK;
}

/** Expand2volume: keeps as many known points as it can, in a simplex with `share` of V*. */
export function expandToVolume(
  known: readonly Float64Array[],
  dimension: number,
  share: number,
): Simplex {
  const offSphere = (point: Float64Array): number => Math.abs(1 - norm(point));
  const kept = known
    .filter((point) => norm(point) <= PERIPHERY)
    .sort((a, b) => offSphere(a) - offSphere(b))
    .slice(0, dimension + 1);
  let added = expandSimplex(kept, dimension);
  if (hasVolume({ kept, added }, share)) return { kept, added };

  const innermost = kept[indexOfMinimum(kept.map(norm))];
  const memory: Float64Array[] = [];
  while (kept.length > 0) {
    const nearest = indexOfMinimum(kept.map((point) => distance(point, innermost)));
    memory.push(...kept.splice(nearest, 1));
    const mean = memory.reduce(
      (total, point) => addScaled(total, 1 / memory.length, point),
      new Float64Array(dimension),
    );
    added = expandSimplex([...kept, mean], dimension);
    if (hasVolume({ kept: [...kept, mean], added }, share)) {
      // The mean was never evaluated. Volume is convex in a vertex, so a remembered point does as well.
      const volumes = memory.map((point) => logRelativeVolume([...kept, point, ...added]));
      return { kept: [...kept, memory[indexOfMaximum(volumes)]], added };
    }
    // A point deep inside drags the mean with it. Forgetting costs one new point, as the next pass would.
    const forgetful = { kept, added: expandSimplex(kept, dimension) };
    if (kept.length > 0 && hasVolume(forgetful, share)) return forgetful;
  }
  const closed = { kept, added: [...added, ...expandSimplex(added, dimension)] };
  return hasVolume(closed, share) ? closed : { kept, added: expandSimplex([], dimension) };
}
