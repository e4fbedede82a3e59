// How well the points near the centre span its directions, and where to sample so that they do.
import { solveBallInPolyhedron } from '../../../kernels/ball-in-polyhedron.js';
import { factorCholesky } from '../../../kernels/cholesky.js';
import { decomposeSymmetric } from '../../../kernels/eigen.js';
import { squaredDistances, weightedGram } from '../../../kernels/products.js';
import { createMatrix, type Matrix, row } from '../../../numerics/matrix.js';
import { dot, norm, scale, square } from '../../../numerics/vector.js';
import { type Row, stack } from './rows.js';

/** Points within this many radii count in full, and farther ones fade quickly. */
const NEAR = 3;

/**
 * Directions as rows, the least covered first; or nothing if all are covered up to `level`. One
 * point on the boundary along each axis gives a level of 1.
 */
export function uncoveredDirections(points: Matrix, level: number): Matrix | undefined {
  const weights = squaredDistances(points, new Float64Array(points.columns)).map((squared) =>
    squared <= square(NEAR) ? 1 / Math.max(1, squared) : square(square(NEAR) / squared) / squared,
  );
  const gram = weightedGram(points, weights);
  for (let i = 0; i < gram.rows; i++) gram.data[i * (gram.rows + 1)] -= level;
  return factorCholesky(gram).lower ? undefined : decomposeSymmetric(gram).vectors;
}

/** The moves of length at most `radius` that go far along a direction or against it, within the walls. */
export function movesAlong(
  direction: Float64Array,
  radius: number,
  walls: readonly Row[],
): Float64Array[] {
  const size = direction.length;
  const moves = [1, -1].map((sign) => {
    const move = scale(direction, sign * radius);
    if (
      walls.every(
        ({ normal, lower, upper }) => dot(normal, move) >= lower && dot(normal, move) <= upper,
      )
    )
      return move;
    // The nearest allowed point to twice the move slides along a wall rather than stopping at it.
    const bowl = createMatrix(size, size);
    for (let i = 0; i < size; i++) bowl.data[i * (size + 1)] = 1;
    return solveBallInPolyhedron(
      scale(move, -2),
      bowl,
      radius,
      stack(walls, size),
      new Float64Array(size),
    ).step;
  });
  const reaches = moves.map((move) => Math.abs(dot(move, direction)));
  return moves.filter(
    (move, i) => reaches[i] >= Math.max(...reaches) / 2 && norm(move) > 1e-6 * radius,
  );
}

/** Moves along the least covered direction that the walls leave open. */
export function coveringMoves(
  directions: Matrix,
  radius: number,
  walls: readonly Row[],
): Float64Array[] {
  for (let k = 0; k < directions.rows; k++) {
    const moves = movesAlong(row(directions, k), radius, walls);
    if (moves.length > 0) return moves;
  }
  return [];
}
