// The trust-region problem under linear constraints, by a primal active-set method whose steps are
// exact solves on a ball in the null space of the active rows.
import { copyMatrix, type Matrix, matrixFromRows, row } from '../numerics/matrix.js';
import { add, addScaled, dot, maxNorm, norm, scale, subtract } from '../numerics/vector.js';
import {
  multiply,
  multiplyByTransposed,
  multiplyTransposedVector,
  multiplyVector,
  transpose,
} from './products.js';
import { nullSpace, solveLeastSquares } from './qr.js';
import { type Rows, solveQuadraticProgram } from './quadratic-program.js';
import { type BallStep, solveBallProblem } from './trust-region.js';

export interface ConstrainedStep {
  readonly step: Float64Array;
  /** One for each row: positive at its upper side, negative at its lower. */
  readonly multipliers: Float64Array;
}

const MAX_CHANGES = 12;
/** Rows have unit length, so this is a distance, as a share of the radius. */
const SLACK = 1e-11;

/**
 * Lowers gᵀs + ½sᵀHs over ‖s‖ ≤ radius and the rows, which must have unit length (or be zero) and
 * hold at `inside`, a point of the ball. H may be indefinite. `free` is the solution without the rows.
 */
export function solveBallInPolyhedron(
  gradient: Float64Array,
  hessian: Matrix,
  radius: number,
  rows: Rows,
  inside: Float64Array,
  free: BallStep = solveBallProblem(gradient, hessian, radius),
): ConstrainedStep {
  const multipliers = new Float64Array(rows.matrix.rows);
  if (firstBlock(rows, inside, free.step, multipliers, radius).share === 1)
    return { step: free.step, multipliers };

  const valueAt = (s: Float64Array): number =>
    dot(s, addScaled(gradient, 0.5, multiplyVector(hessian, s)));
  // sides[i] is 1 or −1 for a row held at its upper or lower side.
  const sides = new Float64Array(multipliers.length);
  let step = convexGuess(gradient, hessian, free.multiplier, radius, rows, inside, sides);
  let best = valueAt(step) <= valueAt(inside) ? step : inside;
  for (let change = 0; change < MAX_CHANGES; change++) {
    const active = [...sides.keys()].filter((i) => sides[i] !== 0);
    const normals = matrixFromRows(
      active.map((i) => row(rows.matrix, i)),
      gradient.length,
    );
    const face = solveOnFace(gradient, hessian, radius, normals, step);
    const block = firstBlock(rows, step, face.step, sides, radius);
    step = addScaled(step, block.share, subtract(face.step, step));
    if (valueAt(step) <= valueAt(best)) best = step;
    if (block.share < 1) {
      sides[block.index] = block.side;
      continue;
    }
    const pull = addScaled(add(gradient, multiplyVector(hessian, step)), face.multiplier, step);
    const estimates = solveLeastSquares(transpose(normals), scale(pull, -1), 1e-10);
    let [release, worst] = [-1, -1e-9 * norm(pull)];
    multipliers.fill(0);
    active.forEach((i, k) => {
      const signed = rows.lower[i] === rows.upper[i] ? 0 : sides[i] * estimates[k];
      if (signed >= 0) multipliers[i] = estimates[k];
      else if (signed < worst) [release, worst] = [i, signed];
    });
    if (release < 0) break;
    sides[release] = 0;
  }
  return { step: best, multipliers };
}

/** A feasible start whose active rows are mostly right, from the convex program with H + shift·I. */
function convexGuess(
  gradient: Float64Array,
  hessian: Matrix,
  shift: number,
  radius: number,
  rows: Rows,
  inside: Float64Array,
  sides: Float64Array,
): Float64Array {
  const size = gradient.length;
  const shifted = copyMatrix(hessian);
  const margin = 1e-9 * (maxNorm(shifted.data) + norm(gradient) / radius) || 1;
  for (let i = 0; i < size; i++) shifted.data[i * (size + 1)] += 1.01 * shift + margin;
  const { status, x, multipliers } = solveQuadraticProgram({
    hessian: shifted,
    gradient,
    constraints: rows,
  });
  const isSound =
    status === 'solved' && firstBlock(rows, inside, x, sides, 100 * radius).share === 1;
  const direction = subtract(x, inside);
  const share = isSound ? Math.min(1, shareInBall(inside, direction, radius)) : 0;
  const guess = addScaled(inside, share, direction);
  const values = multiplyVector(rows.matrix, guess);
  for (let i = 0; i < sides.length; i++) {
    const side = Math.sign(multipliers[i]);
    const gap = side > 0 ? rows.upper[i] - values[i] : values[i] - rows.lower[i];
    if (rows.lower[i] === rows.upper[i]) sides[i] = 1;
    else if (gap <= SLACK * radius) sides[i] = side;
  }
  return guess;
}

/** The largest t with ‖from + t·direction‖ ≤ radius. */
function shareInBall(from: Float64Array, direction: Float64Array, radius: number): number {
  const [a, b] = [dot(direction, direction), dot(from, direction)];
  const room = Math.max(0, radius * radius - dot(from, from));
  return a > 0 ? (Math.sqrt(b * b + a * room) - b) / a : 1;
}

/** The best point of the ball at which the `normals` have the values that they have at `point`. */
function solveOnFace(
  gradient: Float64Array,
  hessian: Matrix,
  radius: number,
  normals: Matrix,
  point: Float64Array,
): { step: Float64Array; multiplier: number } {
  const basis = nullSpace(normals, 1e-10);
  const foot = subtract(point, multiplyTransposedVector(basis, multiplyVector(basis, point)));
  const room = radius * radius - dot(foot, foot);
  if (basis.rows === 0 || !(room > 0)) return { step: point, multiplier: 0 };
  const { step, multiplier } = solveBallProblem(
    multiplyVector(basis, add(gradient, multiplyVector(hessian, foot))),
    multiplyByTransposed(multiply(basis, hessian), basis),
    Math.sqrt(room),
  );
  return { step: add(foot, multiplyTransposedVector(basis, step)), multiplier };
}

/** How much of the way to `to` is free of the rows that are not held, and which row ends it. */
function firstBlock(
  rows: Rows,
  from: Float64Array,
  to: Float64Array,
  sides: Float64Array,
  radius: number,
): { share: number; index: number; side: number } {
  const [before, after] = [multiplyVector(rows.matrix, from), multiplyVector(rows.matrix, to)];
  const block = { share: 1, index: -1, side: 0 };
  for (let index = 0; index < before.length; index++) {
    const side = after[index] > rows.upper[index] ? 1 : -1;
    const limit = side > 0 ? rows.upper[index] : rows.lower[index];
    if (sides[index] !== 0 || !(side * (after[index] - limit) > SLACK * radius)) continue;
    const share =
      side * (limit - before[index]) > 0
        ? (limit - before[index]) / (after[index] - before[index])
        : 0;
    if (share < block.share) Object.assign(block, { share, index, side });
  }
  return block;
}
