// The quadratic model Q, and the ways in which it changes.
import { reserve } from '../memory';
import { quadraticForm, updateSymmetricRankOne } from '../products';
import { at, copy, get, set, zero } from '../shared/access';
import { times, transposedTimes } from '../shared/small-products';
import { axpy, dot, maxNorm, norm, squaredDistance } from '../shared/vector';
import { updateInverse } from './inverse';
import { State } from './state';

/** Sets `predictedChange`. The trial point must have been weighed. */
export function predict(state: State): void {
  const n = state.n;
  times(n, n, state.hessian, n, state.step, state.explicitChange);
  let bending = dot(n, state.step, state.explicitChange);
  for (let j = 0; j < state.m; j++) {
    bending += get(state.weights, j) * get(state.stepProducts, j) * get(state.stepProducts, j);
  }
  state.predictedChange = dot(n, state.gradient, state.step) + 0.5 * bending;
}

/** Puts the trial point in place of point t, and changes Q least so that it interpolates. */
export function replacePoint(state: State, t: i32, value: f64): void {
  const n = state.n;
  const m = state.m;
  const bestValue = get(state.values, state.best);
  const error = value - bestValue - state.predictedChange;
  const moves = value < bestValue;
  const column = updateInverse(state, t);

  // The gradient (4.8), plus ∇²Q·d if xₖ moves, takes one pass over the points.
  const shares = reserve(m);
  if (moves) {
    axpy(n, 1, state.explicitChange, state.gradient);
    axpy(n, get(state.weights, t) * get(state.stepProducts, t), state.point(t), state.gradient);
  }
  makeExplicit(state, t);
  copy(state.point(t), state.trial, n);
  set(state.values, t, value);
  set(state.centreProducts, t, dot(n, state.trial, state.centre()));
  set(state.stepProducts, t, dot(n, state.trial, state.step));
  for (let j = 0; j < m; j++) {
    const change = error * get(column, j);
    const weight = get(state.weights, j) + change;
    set(state.weights, j, weight);
    const carried = moves ? weight * get(state.stepProducts, j) : 0;
    set(shares, j, change * get(state.centreProducts, j) + carried);
  }
  axpy(n, error, at(column, m), state.gradient);
  transposedTimes(m, n, state.points, n, shares, state.gradient, true);

  if (moves) {
    state.best = t;
    state.measureFromCentre();
  } else {
    set(state.squaredDistances, t, squaredDistance(n, state.trial, state.centre()));
  }
}

/** Moves the term of point j from the sum in (4.6) to M. */
export function makeExplicit(state: State, j: i32): void {
  const weight = get(state.weights, j);
  if (weight === 0) return;
  updateSymmetricRankOne(state.n, state.hessian, state.n, weight, state.point(j));
  set(state.weights, j, 0);
}

/** Makes Q the interpolant whose Hessian has least norm. */
export function resetModel(state: State): void {
  zero(state.hessian, state.n * state.n);
  interpolate(state, rises(state), state.weights, state.gradient);
}

/** (6.12): whether that interpolant has a much smaller projected gradient than Q. */
export function isModelTooSteep(state: State): bool {
  const gradient = reserve(state.n);
  interpolate(state, rises(state), reserve(state.m), gradient);
  const plain = projectedNorm(state, gradient);
  return !(plain > sqrt(0.1) * projectedNorm(state, state.gradient));
}

/**
 * Changes Q least so that it takes every stored value: (5.12), for all points at once. Then xₖ
 * moves to the best of them. The base must be at xₖ, and all of the Hessian in M.
 */
export function refitModel(state: State): void {
  const n = state.n;
  const errors = rises(state);
  const change = reserve(n);
  if (!isFinite(maxNorm(n, state.gradient) + maxNorm(n * n, state.hessian))) {
    zero(state.gradient, n);
    zero(state.hessian, n * n);
  }
  // The first model is 0, and is spared these O(mn²) operations.
  const isCurved = maxNorm(n * n, state.hessian) > 0;
  let best = state.best;
  for (let j = 0; j < state.m; j++) {
    const point = state.point(j);
    const bending = isCurved ? quadraticForm(n, state.hessian, n, point) : 0;
    set(errors, j, get(errors, j) - dot(n, state.gradient, point) - 0.5 * bending);
    if (get(state.values, j) < get(state.values, best)) best = j;
  }
  interpolate(state, errors, state.weights, change);
  axpy(n, 1, change, state.gradient);
  state.curvature().multiply(state.point(best), change);
  axpy(n, 1, change, state.gradient);
  state.best = best;
  state.measureFromCentre();
}

/** Whether errors of this size, in Q, would still leave a minimum within ρ of the short step. */
export function isModelAdequate(state: State, error: f64, rho: f64): bool {
  // (6.10)
  if (state.leastCurvature >= 0 && error > 0.125 * rho * rho * state.leastCurvature) return false;
  // (6.11)
  const n = state.n;
  const slopes = reserve(n);
  state.curvature().multiply(state.step, slopes);
  for (let i = 0; i < n; i++) {
    const position = get(state.trial, i);
    const move = position <= get(state.lower, i) ? rho : position >= get(state.upper, i) ? -rho : 0;
    const rise = move * (get(state.gradient, i) + get(slopes, i));
    if (move === 0 || error <= rise) continue;
    let bending = get(state.hessian, i * n + i);
    for (let j = 0; j < state.m; j++) {
      bending += get(state.weights, j) * get(state.point(j), i) * get(state.point(j), i);
    }
    if (!(error <= rise + 0.5 * rho * rho * bending)) return false;
  }
  return true;
}

/** Each value less the best, in scratch. */
function rises(state: State): usize {
  const differences = reserve(state.m);
  const bestValue = get(state.values, state.best);
  for (let j = 0; j < state.m; j++) set(differences, j, get(state.values, j) - bestValue);
  return differences;
}

/** The μ, and the gradient at xₖ, of the least-norm interpolant of `data`, which is overwritten. */
function interpolate(state: State, data: usize, weights: usize, gradient: usize): void {
  const n = state.n;
  const m = state.m;
  const reduced = reserve(state.rank);
  times(state.rank, m, state.factor, m, data, reduced);
  transposedTimes(state.rank, m, state.factor, m, reduced, weights, false);
  times(n, m, state.border, m + n, data, gradient);
  for (let j = 0; j < m; j++) set(data, j, get(weights, j) * get(state.centreProducts, j));
  transposedTimes(m, n, state.points, n, data, gradient, true);
}

function projectedNorm(state: State, gradient: usize): f64 {
  const centre = state.centre();
  const projected = reserve(state.n);
  for (let i = 0; i < state.n; i++) {
    const slope = get(gradient, i);
    const isBlocked = get(centre, i) === get(select(state.lower, state.upper, slope > 0), i);
    set(projected, i, isBlocked ? 0 : slope);
  }
  return norm(state.n, projected);
}
