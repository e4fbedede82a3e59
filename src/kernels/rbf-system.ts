// The interpolation system A = [Φ + ridge, P; Pᵀ, 0] of a radial basis with a polynomial tail.
import { createMatrix, type Matrix, row } from '../numerics/matrix.js';
import { begin, type KernelExports, read, stage, Workspace, write } from './memory.js';
import { transpose } from './products.js';
import { type Centres, type RadialBasis, stageCentres, tailTerms } from './rbf.js';
import { readMatrix, readVector, stageMatrix } from './staging.js';

/** What is added to the diagonal of Φ: one number, or one for each centre. */
export type Ridge = number | Float64Array;

/** What `RbfFactors.factor` returns if the centres do not determine the tail. */
export const DEPENDENT_TAIL = -1;

function stageRidge(ridge: Ridge, count: number): number {
  if (ridge === 0) return 0;
  return stage(typeof ridge === 'number' ? new Float64Array(count).fill(ridge) : ridge, count);
}

function systemSize(kernels: KernelExports, { basis, coordinates }: Centres): number {
  const { rows: dimension, columns: count } = coordinates;
  return kernels.rbfSystemSize(count, dimension, tailTerms(basis, dimension));
}

function solveStaged(
  kernels: KernelExports,
  system: number,
  { basis, coordinates }: Centres,
  values: Float64Array,
): Float64Array {
  const size = coordinates.columns + tailTerms(basis, coordinates.rows);
  const x = kernels.reserveZeros(size);
  write(x, values, coordinates.columns);
  kernels.solveRbfSystem(system, x);
  return readVector(x, size);
}

export interface RbfSolution {
  readonly coefficients: Float64Array;
  /** ln det(Φ + ridge), if it was asked for. NaN unless that matrix is positive definite. */
  readonly logDeterminant: number;
}

/** Solves once and keeps no factors. Gives `undefined` if A is singular to working precision. */
export function solveRbfOnce(
  centres: Centres,
  values: Float64Array,
  ridge: Ridge = 0,
  withDeterminant: boolean = false,
): RbfSolution | undefined {
  const kernels = begin();
  const system = kernels.reserve(systemSize(kernels, centres));
  kernels.createRbfSystem(system, stageCentres(kernels, centres));
  const pivot = kernels.factorRbfSystem(system, stageRidge(ridge, centres.coordinates.columns), 0);
  if (pivot <= 0) return undefined;
  return {
    coefficients: solveStaged(kernels, system, centres, values),
    logDeterminant: withDeterminant ? kernels.rbfLogDeterminant(system) : NaN,
  };
}

export interface GrownRbf {
  readonly centres: Centres;
  readonly coefficients: Float64Array;
  /** For each point its Cholesky pivot τ: infinite for the first n + 1, and 0 if it was left out. */
  readonly pivots: Float64Array;
}

/**
 * Interpolates the first n + 1 points, which must be affinely independent, and each later one whose
 * pivot reaches `threshold`, up to `most` in all. The basis must have a linear tail.
 */
export function growRbf(
  points: Matrix,
  values: Float64Array,
  basis: RadialBasis,
  threshold: number,
  most: number,
): GrownRbf {
  const { rows, columns } = points;
  const capacity = Math.min(most, rows);
  const kernels = begin();
  const taus = kernels.reserveZeros(rows);
  const solution = kernels.reserve(capacity + columns + 1);
  const count = kernels.growRbf(
    stageCentres(kernels, { basis, coordinates: createMatrix(columns, capacity) }),
    rows,
    stageMatrix(points),
    stage(values),
    threshold,
    taus,
    solution,
  );
  const pivots = readVector(taus, rows);
  const coefficients = readVector(solution, count + columns + 1);
  const admitted = createMatrix(count, columns);
  for (let i = 0, j = 0; j < count; i++) {
    if (pivots[i] > 0) admitted.data.set(row(points, i), columns * j++);
  }
  return { centres: { basis, coordinates: transpose(admitted) }, coefficients, pivots };
}

/** The factors of A. They stay in WASM memory, since copying them costs as much as a solve. */
export class RbfFactors {
  private readonly workspace: Workspace;
  private readonly address: number;
  private readonly count: number;

  constructor(readonly centres: Centres) {
    this.count = centres.coordinates.columns;
    this.workspace = new Workspace(systemSize(begin(), centres));
    const kernels = this.workspace.enter();
    this.address = kernels.workspaceAddress();
    kernels.createRbfSystem(this.address, stageCentres(kernels, centres));
  }

  /**
   * Factors A, with `nugget` times the largest entry of Φ added to the ridge. Returns the least pivot
   * as a share of that entry, 0 if it is lost in rounding, or `DEPENDENT_TAIL`.
   */
  factor(ridge: Ridge, nugget: number): number {
    const kernels = this.workspace.enter();
    return kernels.factorRbfSystem(this.address, stageRidge(ridge, this.count), nugget);
  }

  /** A⁻¹·(values, 0) */
  solve(values: Float64Array): Float64Array {
    return solveStaged(this.workspace.enter(), this.address, this.centres, values);
  }

  /** φ(0) − wᵀ·A⁻¹·w, where w holds the basis functions at x. */
  power(x: Float64Array, gradient?: Float64Array): number {
    const kernels = this.workspace.enter();
    const slope = gradient ? kernels.reserve(x.length) : 0;
    const power = kernels.rbfPower(this.address, stage(x), slope);
    if (gradient) read(slope, gradient, x.length);
    return power;
  }

  powers(points: Matrix, out?: Float64Array): Float64Array {
    const kernels = this.workspace.enter();
    const powers = kernels.reserve(points.rows);
    kernels.rbfPowers(this.address, points.rows, stageMatrix(points), powers);
    return readVector(powers, points.rows, out);
  }

  /** The block of A⁻¹ that belongs to the centres. */
  inverseBlock(): Matrix {
    return readMatrix(this.invert(false, this.count * this.count), this.count, this.count);
  }

  inverseDiagonal(): Float64Array {
    return readVector(this.invert(true, this.count), this.count);
  }

  private invert(diagonalOnly: boolean, size: number): number {
    const kernels = this.workspace.enter();
    const out = kernels.reserve(size);
    kernels.invertRbfSystem(this.address, diagonalOnly, out);
    return out;
  }
}
