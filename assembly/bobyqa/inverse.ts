// The inverse KKT matrix H: its product with a trial point's column, and its update.
import { updateKktInverse } from '../kkt';
import { reserve } from '../memory';
import { at, get, set } from '../shared/access';
import { times, transposedTimes } from '../shared/small-products';
import { dot, getPair, multiplyAdd, setPair } from '../shared/vector';
import { State } from './state';

/** Sets Hw and β for the trial point, by (4.13), in a form that cancels little. */
export function weighTrial(state: State): void {
  const n = state.n;
  const m = state.m;
  const step = state.step;
  const lagrange = state.lagrange;
  const column = reserve(m + n);
  const reduced = reserve(state.rank);
  times(m, n, state.points, n, step, state.stepProducts);
  for (let j = 0; j < m; j++) {
    const along = get(state.stepProducts, j);
    set(column, j, along * (0.5 * along + get(state.centreProducts, j)));
  }
  for (let i = 0; i < n; i++) set(column, m + i, get(step, i));

  transposedTimes(n, m, state.border, m + n, step, lagrange, false);
  times(n, m + n, state.border, m + n, column, at(lagrange, m));
  times(state.rank, m, state.factor, m, column, reduced);
  const form = dot(m + n, column, lagrange) + dot(state.rank, reduced, reduced);
  transposedTimes(state.rank, m, state.factor, m, reduced, lagrange, true);
  set(lagrange, state.best, get(lagrange, state.best) + 1);

  const squared = state.stepLength * state.stepLength;
  const outward = get(state.stepProducts, state.best);
  const offset = get(state.centreProducts, state.best);
  state.beta = outward * outward + squared * (offset + 2 * outward + 0.5 * squared) - form;
}

/** The σ of (4.11), were the trial point to replace point t. */
export function denominator(state: State, t: i32): f64 {
  const tau = get(state.lagrange, t);
  return get(state.diagonal, t) * state.beta + tau * tau;
}

/** The opposite of (5.2). False for NaN. */
export function isSafeToReplace(state: State, t: i32): bool {
  const tau = get(state.lagrange, t);
  const sigma = denominator(state, t);
  return sigma > 0.5 * tau * tau && sigma < Infinity;
}

/** Sets `column` to column t of H, and `row` to row t of Z. */
export function readColumn(state: State, t: i32, column: usize, row: usize): void {
  const m = state.m;
  for (let k = 0; k < state.rank; k++) set(row, k, get(state.factor, k * m + t));
  transposedTimes(state.rank, m, state.factor, m, row, column, false);
  for (let i = 0; i < state.n; i++) set(column, m + i, get(state.border, i * (m + state.n) + t));
}

/** Updates H for the trial point in place of point t (4.9). Returns its new column t, in scratch. */
export function updateInverse(state: State, t: i32): usize {
  const n = state.n;
  const m = state.m;
  const column = reserve(m + n);
  const row = reserve(state.rank);
  readColumn(state, t, column, row);
  const alpha = get(column, t);
  const tau = get(state.lagrange, t);
  const sigma = alpha * state.beta + tau * tau;
  const excess = state.lagrange;
  set(excess, t, tau - 1);

  updateKktInverse(m, m + n, state.border, column, excess, alpha, state.beta, tau);
  if (alpha > 0) updateFactor(state, t, column, row, tau, sqrt(sigma));

  const alphaShare = alpha / sigma;
  const tauShare = tau / sigma;
  for (let j = 0; j < m; j++) {
    set(column, j, tauShare * get(column, j) - alphaShare * get(excess, j));
  }
  for (let i = 0; i < n; i++) set(column, m + i, get(state.border, i * (m + n) + t));
  return column;
}

/**
 * (4.14) changes Z only along its own row t. Doing that as a rank-one update needs no rotations,
 * and one pass over Z, which also gives the new diagonal of Ω.
 */
function updateFactor(state: State, t: i32, column: usize, row: usize, tau: f64, root: f64): void {
  const m = state.m;
  const diagonal = state.diagonal;
  const change = reserve(m);
  const inverseRoot = 1 / root;
  // Z may change sign along the row. Keeping its sign makes the change as small as it can be.
  const ofExcess = -copysign(inverseRoot, tau);
  const ofColumn = (abs(tau) * inverseRoot - 1) / get(column, t);
  for (let j = 0; j < m; j++) {
    set(change, j, ofColumn * get(column, j) + ofExcess * get(state.lagrange, j));
    set(diagonal, j, 0);
  }
  // Row t is merely scaled, which a sum would do with cancellation.
  set(change, t, -ofExcess);
  for (let k = 0; k < state.rank; k++) {
    const target = at(state.factor, k * m);
    const weight = get(row, k);
    set(target, t, 0);
    let j = 0;
    if (ASC_FEATURE_SIMD) {
      const weights = f64x2.splat(weight);
      for (; j + 1 < m; j += 2) {
        const entries = multiplyAdd(getPair(target, j), weights, getPair(change, j));
        setPair(target, j, entries);
        setPair(diagonal, j, multiplyAdd(getPair(diagonal, j), entries, entries));
      }
    }
    for (; j < m; j++) {
      const entry = get(target, j) + weight * get(change, j);
      set(target, j, entry);
      set(diagonal, j, get(diagonal, j) + entry * entry);
    }
  }
}
