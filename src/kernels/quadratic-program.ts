import type { Matrix } from '../numerics/matrix.js';
import { scale } from '../numerics/vector.js';
import { begin, doubles, read, stage, write } from './memory.js';

/** lower ≤ matrix · x ≤ upper. A side may be infinite; equal sides make an equality. */
export interface Rows {
  readonly matrix: Matrix;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** Minimise gᵀx + ½xᵀHx, subject to the constraints and to lower ≤ x ≤ upper. */
export interface QuadraticProgram {
  /** Symmetric. The identity if absent. */
  readonly hessian?: Matrix | undefined;
  readonly gradient: Float64Array;
  readonly constraints?: Rows | undefined;
  readonly lower?: Float64Array | undefined;
  readonly upper?: Float64Array | undefined;
  /**
   * Set this if H may be singular, or zero. The program is then solved by proximal iterations, each
   * with a small multiple of ‖x − previous x‖² added, and at O(n²) once the active set has settled.
   * They also take over unasked if H proves not to be positive definite. For an indefinite H they
   * give a feasible point, which need not be a minimum.
   */
  readonly semidefinite?: boolean;
}

export interface QuadraticSolution {
  readonly status: 'solved' | 'infeasible';
  /** Finite, and within the bounds by exact comparison. The rows hold to rounding. */
  readonly x: Float64Array;
  /** Hx + g + Aᵀ multipliers + boundMultipliers = 0: positive at an upper side, negative at a lower. */
  readonly multipliers: Float64Array;
  readonly boundMultipliers: Float64Array;
}

/**
 * Solves a convex program by the dual active-set method of Goldfarb and Idnani (1983). Rows may be
 * dependent, zero, or of any scale. A constraint with a NaN cannot be met. An objective that is not
 * finite is replaced by ‖x‖².
 */
export function solveQuadraticProgram(program: QuadraticProgram): QuadraticSolution {
  const { hessian, gradient, constraints } = program;
  const n = gradient.length;
  const rows = constraints?.matrix.rows ?? 0;
  const kernels = begin();
  const x = kernels.reserve(n);
  const multipliers = kernels.reserve(rows + n);
  const stageSide = (side: 'lower' | 'upper', absent: number): number => {
    const address = kernels.reserve(rows + n);
    const bounds = program[side];
    if (constraints) write(address, constraints[side], rows);
    if (bounds) write(address + 8 * rows, bounds);
    else doubles().fill(absent, (address >> 3) + rows, (address >> 3) + rows + n);
    return address;
  };
  const solved = kernels.solveQuadraticProgram(
    n,
    hessian ? stage(hessian.data, n * n) : 0,
    stage(gradient),
    rows,
    constraints ? stage(constraints.matrix.data, rows * n) : 0,
    stageSide('lower', -Infinity),
    stageSide('upper', Infinity),
    program.semidefinite ?? false,
    x,
    multipliers,
  );
  return {
    status: solved ? 'solved' : 'infeasible',
    x: read(x, new Float64Array(n)),
    multipliers: read(multipliers, new Float64Array(rows)),
    boundMultipliers: read(multipliers + 8 * rows, new Float64Array(n)),
  };
}

/** The nearest point that meets the constraints and bounds, if any does. Such an x is kept as it is. */
export function projectOntoPolyhedron(
  x: Float64Array,
  constraints: Rows | undefined,
  lower?: Float64Array,
  upper?: Float64Array,
): Float64Array | undefined {
  const solution = solveQuadraticProgram({ gradient: scale(x, -1), constraints, lower, upper });
  return solution.status === 'solved' ? solution.x : undefined;
}
