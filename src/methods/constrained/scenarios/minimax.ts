// The step that lowers the greatest of several linear functions, under one convex quadratic term.
import { decomposeSymmetric } from '../../../kernels/eigen.js';
import { quadraticForm, weightedGram } from '../../../kernels/products.js';
import { solveQuadraticProgram } from '../../../kernels/quadratic-program.js';
import { copyMatrix, createMatrix, type Matrix, row } from '../../../numerics/matrix.js';
import { dot, filled, maxNorm, norm, scale } from '../../../numerics/vector.js';

/** value + gradientᵀd */
export interface Plane {
  readonly value: number;
  readonly gradient: Float64Array;
}

/** What a step must meet: every wall is at most 0, and lower ≤ d ≤ upper. */
export interface Limits {
  readonly walls: readonly Plane[];
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

export interface MinimaxStep {
  readonly step: Float64Array;
  /** For the planes, where they sum to 1, and then for the walls. */
  readonly multipliers: Float64Array;
}

/** Curvatures, relative to the steepest plane, that make the program strictly convex. */
const STEP_RIDGE = 1e-9;
const LEVEL_RIDGE = 1e-4;
/** Halvings of the range of log μ, which find the ball's multiplier to about 1e-6. */
const BISECTIONS = 24;

export function highestPlane(planes: readonly Plane[], step?: Float64Array): number {
  return planes.reduce(
    (most, { value, gradient }) => Math.max(most, value + (step ? dot(gradient, step) : 0)),
    -Infinity,
  );
}

/** The nearest positive semidefinite matrix. */
export function convexPart(hessian: Matrix): Matrix {
  const { values, vectors } = decomposeSymmetric(hessian);
  return weightedGram(
    vectors,
    values.map((value) => (value > 0 ? value : 0)),
  );
}

/**
 * Minimises z + ½dᵀBd with every plane at most z, for a semidefinite B and steps of size about 1.
 * Undefined if the limits cannot be met.
 */
export function solveMinimax(
  planes: readonly Plane[],
  hessian: Matrix,
  limits?: Limits,
): MinimaxStep | undefined {
  const n = hessian.rows;
  const top = highestPlane(planes);
  const unit = steepest(planes) + maxNorm(hessian.data) || 1;
  const curvature = createMatrix(n + 1, n + 1);
  for (let i = 0; i < n; i++) scale(row(hessian, i), 1 / unit, row(curvature, i));
  for (let i = 0; i <= n; i++) row(curvature, i)[i] += i < n ? STEP_RIDGE : LEVEL_RIDGE;

  const all = [...planes, ...(limits?.walls ?? [])];
  const matrix = createMatrix(all.length, n + 1);
  const upper = Float64Array.from(all, ({ value, gradient }, j) => {
    const isPlane = j < planes.length;
    scale(gradient, isPlane ? 1 / unit : 1, row(matrix, j));
    row(matrix, j)[n] = isPlane ? -1 : 0;
    return isPlane ? (top - value) / unit : -value;
  });
  const { status, x, multipliers } = solveQuadraticProgram({
    hessian: curvature,
    gradient: new Float64Array(n + 1).fill(1, n),
    constraints: { matrix, lower: filled(all.length, -Infinity), upper },
    lower: limits && Float64Array.of(...limits.lower, -Infinity),
    upper: limits && Float64Array.of(...limits.upper, Infinity),
  });
  if (status !== 'solved') return undefined;
  return {
    step: x.slice(0, n),
    multipliers: multipliers.map((weight, j) => (j < planes.length ? weight : weight * unit)),
  };
}

/** The same over ‖d‖ ≤ 1, by a search on the multiplier μ in B + μI. The model's value comes too. */
export function solveMinimaxInBall(
  planes: readonly Plane[],
  hessian: Matrix,
): { step: Float64Array; value: number } {
  const solve = (shift: number): Float64Array => {
    const shifted = copyMatrix(hessian);
    for (let i = 0; i < hessian.rows; i++) row(shifted, i)[i] += shift;
    return solveMinimax(planes, shifted)?.step ?? new Float64Array(hessian.rows);
  };
  let step = solve(0);
  if (norm(step) > 1) {
    let high = steepest(planes);
    for (let k = 0, low = STEP_RIDGE * high; k < BISECTIONS; k++) {
      const middle = Math.sqrt(low) * Math.sqrt(high);
      if (norm(solve(middle)) > 1) low = middle;
      else high = middle;
    }
    step = solve(high);
  }
  return { step, value: highestPlane(planes, step) + quadraticForm(hessian, step) / 2 };
}

function steepest(planes: readonly Plane[]): number {
  return planes.reduce((most, { gradient }) => Math.max(most, norm(gradient)), 0);
}
