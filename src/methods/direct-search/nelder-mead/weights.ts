// Weights for the centroid of the n best vertices. Each is undefined where equal weights must do.
import { scale, sum } from '../../../numerics/vector.js';
import type { Simplex } from '../simplex/simplex.js';

/** θ: the share of the weight that is spread over the vertices not favoured. */
export const THETA = 0.01;

/** (7): the better a vertex, the more it weighs. */
export function valueWeights(simplex: Simplex, out: Float64Array): Float64Array | undefined {
  const n = simplex.dimension;
  for (let i = 0; i < n; i++) out[i] = simplex.meritAt(n) - simplex.meritAt(i);
  const total = sum(out);
  if (!(total > 0 && total < Infinity)) return undefined;
  scale(out, (1 - THETA) / total, out);
  for (let i = 0; i < n; i++) out[i] += THETA / n;
  return out;
}

/** Favours the vertices at which the worst one and another make an obtuse angle (Section 7). */
export function backupWeights(simplex: Simplex, out: Float64Array): Float64Array | undefined {
  const n = simplex.dimension;
  for (let i = 0; i < n; i++) out[i] = Number(isObtuseAt(simplex, i));
  const count = sum(out);
  if (count === 0 || count === n) return undefined;
  for (let i = 0; i < n; i++) out[i] = out[i] ? (1 - THETA) / count : THETA / (n - count);
  return out;
}

/** By the law of cosines. */
function isObtuseAt(simplex: Simplex, rank: number): boolean {
  const n = simplex.dimension;
  const toWorst = simplex.squaredLength(rank, n);
  for (let other = 0; other < n; other++) {
    if (toWorst + simplex.squaredLength(rank, other) < simplex.squaredLength(other, n)) return true;
  }
  return false;
}
