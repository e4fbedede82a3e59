// Space-filling designs, as points of the unit cube.
import { pairwiseSquaredDistances } from '../../kernels/products.js';
import type { Random } from '../../kernels/random.js';
import { column, matrixFromRows } from '../../numerics/matrix.js';
import { dot, filled, indexOfMaximum, norm, scale, sum } from '../../numerics/vector.js';

type Design = Float64Array[];

/** How many random hypercubes a criterion chooses among. */
const TRIES = 50;

/** Each axis is cut into `count` slices, and each slice holds one point, at a random place in it. */
export function latinHypercube(count: number, dimension: number, random: Random): Design {
  const slices = Array.from({ length: dimension }, () => random.permutation(count));
  return Array.from({ length: count }, (_, j) =>
    Float64Array.from(slices, (order) => (order[j] + random.uniform()) / count),
  );
}

/** The Latin hypercube whose nearest two points are farthest apart, also from the points `taken`. */
export function maximinHypercube(
  count: number,
  dimension: number,
  random: Random,
  taken: Design = [],
): Design {
  return bestHypercube(count, dimension, random, (design) => {
    const points = matrixFromRows([...design, ...taken], dimension);
    const { data } = pairwiseSquaredDistances({ ...points, rows: count }, points);
    return data.reduce(
      (least, gap, k) => (k % (points.rows + 1) === 0 ? least : Math.min(least, gap)),
      Infinity,
    );
  });
}

/** The Latin hypercube in which the two most correlated variables are least so. */
export function uncorrelatedHypercube(count: number, dimension: number, random: Random): Design {
  return bestHypercube(count, dimension, random, (design) => {
    const points = matrixFromRows(design);
    const columns = Array.from({ length: dimension }, (_, i) => {
      const values = column(points, i);
      const mean = sum(values) / count;
      const centred = values.map((value) => value - mean);
      return scale(centred, 1 / norm(centred));
    });
    return -Math.max(
      ...columns.map((a, i) => Math.max(0, ...columns.slice(0, i).map((b) => Math.abs(dot(a, b))))),
    );
  });
}

function bestHypercube(
  count: number,
  dimension: number,
  random: Random,
  merit: (design: Design) => number,
): Design {
  const designs = Array.from({ length: TRIES }, () => latinHypercube(count, dimension, random));
  return designs[indexOfMaximum(designs.map(merit))];
}

/** All 2ⁿ corners. */
export function allCorners(dimension: number): Design {
  return Array.from({ length: 1 << dimension }, (_, bits) =>
    Float64Array.from({ length: dimension }, (_, i) => (bits >> i) & 1),
  );
}

/** The lowest corner, the n corners next to it, and the centre. */
export function adjacentCorners(dimension: number): Design {
  const corners = Array.from({ length: dimension + 1 }, (_, j) =>
    Float64Array.from({ length: dimension }, (_, i) => Number(i === j - 1)),
  );
  return [...corners, filled(dimension, 0.5)];
}
