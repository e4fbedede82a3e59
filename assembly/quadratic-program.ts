import { factorCholesky } from './cholesky';
import { markScratch, releaseScratch, reserve } from './memory';
import { at, copy, get, set, zero } from './shared/access';
import { axpy, maxNorm, normalizingFactor, scale } from './shared/vector';
import { DualMethod } from './subproblems/dual-method';
import { Polyhedron } from './subproblems/polyhedron';
import { solveTriangularMany } from './triangular';

/** The weight of the proximal term, as a share of the program's own curvature. */
const PROXIMAL_WEIGHT = 1e-7;
const MOST_PROXIMAL_ITERATIONS = 200;
const WORST_CONDITION = 1e13;

/**
 * Minimises gᵀx + ½xᵀHx, where `hessian` may be 0 for the identity. `lower`, `upper` and
 * `multipliers` have an entry for each row and then for each variable. H and g are overwritten.
 * Returns whether any point is feasible.
 */
export function solveQuadraticProgram(
  n: i32,
  hessian: usize,
  gradient: usize,
  rows: i32,
  matrix: usize,
  lower: usize,
  upper: usize,
  semidefinite: bool,
  x: usize,
  multipliers: usize,
): bool {
  const mark = markScratch();
  zero(x, n);
  zero(multipliers, rows + n);
  let curvature = hessian === 0 ? 1.0 : maxNorm(n * n, hessian);
  if (!isFinite(curvature + maxNorm(n, gradient))) {
    hessian = 0;
    curvature = 1;
    zero(gradient, n);
  }
  if (curvature === 0) curvature = maxNorm(n, gradient) / extent(n, rows, matrix, lower, upper);
  const factor = curvature > 0 ? normalizingFactor(curvature) : 1;
  scale(n, factor, gradient);

  const basis = reserve(n * n);
  let shift: f64 = 0;
  if (hessian === 0) {
    setIdentity(n, basis);
  } else {
    scale(n * n, factor, hessian);
    shift = invertFactor(n, hessian, semidefinite ? PROXIMAL_WEIGHT : 0, basis);
  }
  const polyhedron = Polyhedron.create(n, rows, matrix, lower, upper, basis);
  const method = DualMethod.create(polyhedron, basis, x);
  const solved = polyhedron.isPlausible() && method.solve(gradient);
  if (solved) {
    method.writeMultipliers(multipliers);
    if (shift > 0) iterateProximally(method, gradient, shift, multipliers);
    scale(rows + n, 1 / factor, multipliers);
  } else {
    zero(x, n);
  }
  settleOnBounds(n, at(lower, rows), at(upper, rows), at(multipliers, rows), x);
  releaseScratch(mark);
  return solved;
}

/** The greatest distance from the origin to a finite side, or 1. */
function extent(n: i32, rows: i32, matrix: usize, lower: usize, upper: usize): f64 {
  let farthest: f64 = 0;
  for (let j = 0; j < rows + n; j++) {
    const length = j < rows ? maxNorm(n, at(matrix, j * n)) : 1;
    const low = abs(get(lower, j)) / length;
    const high = abs(get(upper, j)) / length;
    if (isFinite(low)) farthest = max(farthest, low);
    if (isFinite(high)) farthest = max(farthest, high);
  }
  return farthest > 0 ? farthest : 1;
}

/** Sets `basis` to L⁻¹, where LLᵀ = H + shift·I. Raises the shift as needed, and returns it. */
function invertFactor(n: i32, hessian: usize, shift: f64, basis: usize): f64 {
  const triangle = reserve(n * n);
  while (true) {
    copy(triangle, hessian, n * n);
    for (let i = 0; i < n; i++) set(triangle, i * n + i, get(hessian, i * n + i) + shift);
    if (factorCholesky(n, triangle, n) < 0) {
      setIdentity(n, basis);
      solveTriangularMany(n, n, triangle, n, false, false, false, basis, n);
      if (condition(n, hessian, basis) < WORST_CONDITION) return shift;
    }
    shift = max(PROXIMAL_WEIGHT, 16 * shift);
  }
}

/** Σ Hᵢᵢ (H⁻¹)ᵢᵢ, which estimates the condition of H whatever the units of the variables. */
function condition(n: i32, hessian: usize, basis: usize): f64 {
  let sum: f64 = 0;
  for (let k = 0; k < n; k++) {
    for (let i = 0; i <= k; i++) {
      sum += get(hessian, i * n + i) * get(basis, k * n + i) * get(basis, k * n + i);
    }
  }
  return sum;
}

function setIdentity(n: i32, matrix: usize): void {
  zero(matrix, n * n);
  for (let i = 0; i < n; i++) set(matrix, i * n + i, 1);
}

/** Centres the term ½·shift·‖x − centre‖² on each solution in turn, until it exerts no force. */
function iterateProximally(
  method: DualMethod,
  gradient: usize,
  shift: f64,
  multipliers: usize,
): void {
  const n = method.polyhedron.n;
  const x = method.x;
  const centre = reserve(n);
  const work = reserve(n);
  for (let iteration = 0; iteration < MOST_PROXIMAL_ITERATIONS; iteration++) {
    copy(centre, x, n);
    copy(work, gradient, n);
    axpy(n, -shift, centre, work);
    if (!method.solve(work)) {
      copy(x, centre, n);
      return;
    }
    zero(multipliers, method.polyhedron.rows + n);
    method.writeMultipliers(multipliers);
    copy(work, x, n);
    axpy(n, -1, centre, work);
    if (shift * maxNorm(n, work) <= 1e-14 * (maxNorm(n, gradient) + maxNorm(n, x))) return;
  }
}

/** Makes the bounds hold exactly, and those that bear a multiplier hold as equations. */
function settleOnBounds(n: i32, lower: usize, upper: usize, multipliers: usize, x: usize): void {
  for (let i = 0; i < n; i++) {
    const low = get(lower, i);
    const high = get(upper, i);
    const force = get(multipliers, i);
    if (isFinite(low) && (get(x, i) < low || force < 0)) set(x, i, low);
    else if (isFinite(high) && (get(x, i) > high || force > 0)) set(x, i, high);
  }
}
