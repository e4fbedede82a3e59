// Moré and Sorensen, "Computing a trust region step" (1983): a safeguarded Newton iteration on the
// λ for which (H + λI)s = −g and ‖s‖ = Δ. It works in units in which Δ is 1.
import { factorCholesky } from '../cholesky';
import { reserve } from '../memory';
import { at, copy, get, set, zero } from '../shared/access';
import { axpy, dot, maxNorm, norm, normalizingFactor, scale } from '../shared/vector';
import { solveTriangular } from '../triangular';

const MOST_ITERATIONS = 100;

/** `gradient` and `hessian` are overwritten. */
export function findMoreSorensenStep(
  n: i32,
  gradient: usize,
  hessian: usize,
  radius: f64,
  tolerance: f64,
  step: usize,
): void {
  zero(step, n);
  const size = maxNorm(n, gradient) + radius * maxNorm(n * n, hessian);
  if (!(size > 0 && isFinite(size))) return;
  scale(n, -normalizingFactor(size), gradient);
  scale(n * n, radius * normalizingFactor(size), hessian);
  iterate(n, gradient, hessian, tolerance, step);
  scale(n, radius / max(1, norm(n, step)), step);
}

function iterate(n: i32, downhill: usize, hessian: usize, tolerance: f64, step: usize): void {
  const factor = reserve(n * n);
  const solution = reserve(n);
  const work = reserve(n);
  // H + λI is indefinite below `singular`, and the λ that is sought lies from `low` to `high`.
  let singular: f64 = -Infinity;
  let oneNorm: f64 = 0;
  for (let i = 0; i < n; i++) {
    let sum: f64 = 0;
    for (let j = 0; j < n; j++) sum += abs(get(hessian, i * n + j));
    oneNorm = max(oneNorm, sum);
    singular = max(singular, -get(hessian, i * n + i));
  }
  const slope = norm(n, downhill);
  let low = max(max(0, singular), slope - oneNorm);
  let high = (slope + oneNorm) * (1 + tolerance);
  let lambda = low;

  for (let left = MOST_ITERATIONS; left > 0; left--) {
    lambda = min(max(lambda, low), high);
    if (lambda <= singular) lambda = max(0.001 * high, sqrt(low * high));
    const failedPivot = factorShifted(n, n, hessian, lambda, factor);
    if (failedPivot >= 0) {
      singular = max(singular, lambda + deficit(n, failedPivot, hessian, lambda, factor, work));
      low = max(low, singular);
      if (low >= high) return;
      continue;
    }

    solveForward(n, n, factor, downhill, solution);
    const energy = dot(n, solution, solution);
    solveBackward(n, n, factor, solution);
    const length = norm(n, solution);
    if (length <= 1 + tolerance) copy(step, solution, n);
    if (abs(length - 1) <= tolerance || (lambda === 0 && length < 1)) return;
    if (length > 1) low = lambda;
    else {
      // The hard case: reach the sphere along a direction in which H + λI is nearly singular.
      const bending = findFlatDirection(n, factor, work);
      const along = dot(n, solution, work);
      const room = 1 - length * length;
      const tau = room / (along + copysign(sqrt(along * along + room), along));
      if (tau * tau * bending < lambda * room) axpy(n, tau, work, step);
      if (tau * tau * bending <= tolerance * (2 - tolerance) * (energy + lambda)) return;
      high = lambda;
      singular = max(singular, lambda - bending);
      low = max(low, singular);
    }
    solveForward(n, n, factor, solution, work);
    const ratio = length / norm(n, work);
    lambda = length > 0 ? lambda + ratio * ratio * (length - 1) : low;
  }
}

/** Factors the leading block of H + λI as L·Lᵀ. Returns the pivot that failed, or −1. */
function factorShifted(n: i32, size: i32, hessian: usize, lambda: f64, factor: usize): i32 {
  copy(factor, hessian, size * n);
  for (let i = 0; i < size; i++) set(factor, i * n + i, get(factor, i * n + i) + lambda);
  return factorCholesky(size, factor, n);
}

/** A lower bound on what λ lacks, from the block of H + λI that ends at failed pivot k. */
function deficit(n: i32, k: i32, hessian: usize, lambda: f64, factor: usize, work: usize): f64 {
  if (factorShifted(n, k, hessian, lambda, factor) >= 0) return 0;
  solveForward(n, k, factor, at(hessian, k * n), work);
  const shortfall = dot(k, work, work) - get(hessian, k * n + k) - lambda;
  solveBackward(n, k, factor, work);
  return max(0, shortfall / (1 + dot(k, work, work)));
}

/** Sets a unit z that makes ‖Lᵀz‖ small, as LINPACK estimates a condition number. Returns ‖Lᵀz‖². */
function findFlatDirection(n: i32, factor: usize, z: usize): f64 {
  for (let i = 0; i < n; i++) {
    const known = dot(i, at(factor, i * n), z);
    set(z, i, -(known + copysign(1.0, known)) / get(factor, i * n + i));
  }
  scale(n, 1 / norm(n, z), z);
  solveBackward(n, n, factor, z);
  const shrink = 1 / norm(n, z);
  scale(n, shrink, z);
  return shrink * shrink;
}

/** x = L⁻¹b */
function solveForward(n: i32, size: i32, factor: usize, b: usize, x: usize): void {
  copy(x, b, size);
  solveTriangular(size, factor, n, false, false, false, x);
}

/** x = L⁻ᵀx */
function solveBackward(n: i32, size: i32, factor: usize, x: usize): void {
  solveTriangular(size, factor, n, false, true, false, x);
}
