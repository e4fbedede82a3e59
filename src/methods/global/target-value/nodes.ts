// The points that a model rests on: the first ones, and the room that each keeps around itself.
import { factorPivotedQr } from '../../../kernels/qr.js';
import { matrixFromRows } from '../../../numerics/matrix.js';
import { square, squaredDistance } from '../../../numerics/vector.js';
import type { Point, Problem, Sample } from '../../contract.js';
import { placeInBox, type SearchBox } from './auxiliary.js';

/** Random points that a design may draw to become independent. Two levels per axis need few. */
const MOST_DRAWS = 1000;

/** How many nearby samples decide what a failure stands for. */
const NEIGHBOURS = 3;

/** Whether a and b are within `separation`, where the box has side 1, and have the same integers. */
export function coincide(a: Point, b: Point, box: SearchBox, separation: number): boolean {
  let total = 0;
  for (let i = 0; i < a.length; i++) {
    if (box.integer[i] && a[i] !== b[i]) return false;
    total += square((a[i] - b[i]) / (box.upper[i] - box.lower[i]));
  }
  return total < square(separation);
}

/** The best `count` samples, without any that coincides with a better one. */
export function bestDistinct(
  samples: readonly Sample[],
  count: number,
  box: SearchBox,
  separation: number,
): Sample[] {
  const kept: Sample[] = [];
  for (const sample of [...samples].sort((a, b) => a.value - b.value || 0)) {
    const isApart = kept.every(({ x }) => !coincide(x, sample.x, box, separation));
    if (isApart && kept.push(sample) === count) break;
  }
  return kept;
}

/**
 * The points to evaluate beside those `known`: the distinct ones of `design`, and then random ones
 * until all together determine an affine function.
 */
export function completeDesign(
  problem: Problem,
  known: readonly Point[],
  design: readonly Point[],
  separation: number,
): Point[] {
  const points = [...known];
  for (const x of design)
    if (points.every((other) => !coincide(x, other, problem, separation))) points.push(x);
  let rank = affineRank(points, problem);
  for (let draw = 0; rank <= problem.dimension && draw < MOST_DRAWS; draw++) {
    const x = placeInBox(
      problem.lower.map(() => problem.random.uniform()),
      problem,
    );
    if (affineRank([...points, x], problem) === rank) continue;
    points.push(x);
    rank++;
  }
  return points.slice(known.length);
}

function affineRank(points: readonly Point[], { lower, upper }: SearchBox): number {
  if (points.length === 0) return 0;
  const rows = points.map((x) => [1, ...x.map((v, i) => (v - lower[i]) / (upper[i] - lower[i]))]);
  return factorPivotedQr(matrixFromRows(rows), 1e-6).rank;
}

/**
 * The samples' values. A failure among failures takes the greatest value of all, which steers away
 * from its region. A lone one takes its neighbours' greatest, which leaves the model smooth.
 */
export function valuesOf(samples: readonly Sample[]): Float64Array {
  const values = Float64Array.from(samples, ({ value }) => value);
  const worst = Math.max(...values.filter(Number.isFinite));
  return Float64Array.from(samples, ({ x, failed, value }) => {
    if (!failed) return value;
    const gaps = samples.map((other) => squaredDistance(x, other.x));
    const nearest = [...gaps.keys()].sort((a, b) => gaps[a] - gaps[b]).slice(1, 1 + NEIGHBOURS);
    const working = nearest.map((j) => values[j]).filter(Number.isFinite);
    return 2 * working.length > nearest.length ? Math.max(...working) : worst;
  });
}
