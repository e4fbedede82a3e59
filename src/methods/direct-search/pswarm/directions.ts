// Algorithm 3.2: the directions of a poll.
import { multiply, transpose } from '../../../kernels/products.js';
import { factorPivotedQr, solvePivotedQr } from '../../../kernels/qr.js';
import { identity, type Matrix, matrixFromRows, row } from '../../../numerics/matrix.js';
import { norm, scale, subtract } from '../../../numerics/vector.js';
import type { HalfSpaces } from './polytope.js';

/** ε is at most the first, and the second times the step. */
const FARTHEST_ACTIVE = 0.1;
const ACTIVE_STEPS = 10;
/** Below this, a pivot, a length or a difference of unit vectors is rounding error. */
const NEGLIGIBLE = 1e-10;
/** Below this, so is a component. Left in, it would lead out through a bound that is active. */
const DUST = 1e-14;

/** ±eᵢ */
export function coordinateDirections(dimension: number): Float64Array[] {
  return withOpposites(rowsOf(identity(dimension)));
}

/**
 * Unit vectors that generate the tangent cone of the faces near the origin. `undefined` if none is
 * near, or if they are dependent however near is defined.
 */
export function coneDirections(
  { normals, limits }: HalfSpaces,
  step: number,
): Float64Array[] | undefined {
  const first = Math.min(FARTHEST_ACTIVE, ACTIVE_STEPS * step);
  let refused = Infinity;
  for (let reach = first; reach > first * first; reach /= 2) {
    // A face parallel to another adds nothing, since each generator comes with its opposite.
    const active = distinctLines(rowsOf(normals).filter((_, i) => limits[i] <= reach));
    if (active.length === 0) return undefined;
    if (active.length === refused || active.length > normals.columns) continue;
    const generators = generatorsOf(matrixFromRows(active));
    if (generators) return generators;
    refused = active.length;
  }
  return undefined;
}

export function isSameDirection(a: Float64Array, b: Float64Array, sign: number = 1): boolean {
  return a.every((value, j) => Math.abs(value - sign * b[j]) < NEGLIGIBLE);
}

/** [B, −B, N, −N], where B = QR⁻ᵀ is the least right inverse of C, and N = I − BC. */
function generatorsOf(active: Matrix): Float64Array[] | undefined {
  const qr = factorPivotedQr(active, NEGLIGIBLE);
  if (qr.rank < active.rows) return undefined;
  const across = solvePivotedQr(qr, identity(active.rows));
  const along = identity(active.columns);
  if (active.rows < active.columns) subtract(along.data, multiply(across, active).data, along.data);
  else along.data.fill(0);
  const columns = [...rowsOf(transpose(across)), ...rowsOf(along)];
  const units = columns
    .filter((column) => norm(column) > NEGLIGIBLE)
    .map((column) => scale(column, 1 / norm(column)).map((at) => (Math.abs(at) < DUST ? 0 : at)));
  return withOpposites(distinctLines(units));
}

function rowsOf(matrix: Matrix): Float64Array[] {
  return Array.from({ length: matrix.rows }, (_, i) => row(matrix, i));
}

function withOpposites(directions: Float64Array[]): Float64Array[] {
  return [...directions, ...directions.map((direction) => scale(direction, -1))];
}

function distinctLines(directions: Float64Array[]): Float64Array[] {
  const lines: Float64Array[] = [];
  for (const next of directions) {
    if (!lines.some((line) => isSameDirection(line, next) || isSameDirection(line, next, -1)))
      lines.push(next);
  }
  return lines;
}
