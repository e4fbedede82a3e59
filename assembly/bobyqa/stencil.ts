// The points of section 2, which surround the base and have an H in closed form.
import { reserve } from '../memory';
import { at, get, set, zero } from '../shared/access';
import { State } from './state';

/**
 * Lays the stencil of a radius, within the bounds: (2.2) and (5.4). Close to a bound, both points
 * of an axis go to the other side, the second `crowdedRatio` times as far if that fits.
 */
export function layStencil(state: State, radius: f64, crowdedRatio: f64): void {
  const n = state.n;
  const first = reserve(n);
  const second = reserve(n);
  for (let i = 0; i < n; i++) {
    const up = min(radius, get(state.upper, i));
    const down = max(-radius, get(state.lower, i));
    const longer = up >= -down ? up : down;
    let other = up >= -down ? down : up;
    if (abs(other) < 0.5 * abs(longer)) other = crowdedRatio * longer;
    if (other < get(state.lower, i) || other > get(state.upper, i)) other = 0.5 * longer;
    set(first, i, longer);
    set(second, i, other);
  }
  build(state, first, second);
}

/** Puts the lower point of each two-sided axis first, so that the pairs (2.3) lean downhill. */
export function orientStencil(state: State): void {
  const values = state.values;
  const n = state.n;
  const first = reserve(n);
  const second = reserve(n);
  for (let i = 0; i < n; i++) {
    const one = get(state.point(1 + i), i);
    const other = get(state.point(1 + n + i), i);
    const oneValue = get(values, 1 + i);
    const otherValue = get(values, 1 + n + i);
    const exchanges = one > 0 !== other > 0 && otherValue < oneValue;
    set(first, i, exchanges ? other : one);
    set(second, i, exchanges ? one : other);
    set(values, 1 + i, exchanges ? otherValue : oneValue);
    set(values, 1 + n + i, exchanges ? oneValue : otherValue);
  }
  build(state, first, second);
}

/** Brings each point on an axis whose value is infinite nearer the base, and makes the value NaN. */
export function pullInStencil(state: State, share: f64): void {
  const n = state.n;
  const moves = reserve(2 * n);
  for (let j = 1; j < min(state.m, 2 * n + 1); j++) {
    const hasFailed = get(state.values, j) === Infinity;
    set(moves, j - 1, get(state.point(j), (j - 1) % n) * (hasFailed ? share : 1));
    if (hasFailed) set(state.values, j, NaN);
  }
  build(state, moves, at(moves, n));
}

function build(state: State, first: usize, second: usize): void {
  const n = state.n;
  const m = state.m;
  zero(state.points, m * n);
  zero(state.factor, state.rank * m);
  zero(state.border, n * (m + n));
  zero(state.diagonal, m);
  for (let i = 0; i < n; i++) buildAxis(state, i, get(first, i), get(second, i));
  for (let j = 2 * n + 1; j < m; j++) {
    const pair = j - 2 * n - 1;
    const p = pair % n;
    const q = (p + 1 + pair / n) % n;
    set(state.point(j), p, get(first, p));
    set(state.point(j), q, get(first, q));
    // (2.15)
    const entry = 1 / (get(first, p) * get(first, q));
    setFactor(state, 0, n + pair, entry);
    setFactor(state, j, n + pair, entry);
    setFactor(state, 1 + p, n + pair, -entry);
    setFactor(state, 1 + q, n + pair, -entry);
  }
  state.best = 0;
  state.measureFromCentre();
}

/** (2.11) to (2.14). The first entry of Z has the opposite sign to the one printed. */
function buildAxis(state: State, i: i32, alpha: f64, beta: f64): void {
  const n = state.n;
  const row = i * (state.m + n);
  set(state.point(1 + i), i, alpha);
  if (1 + n + i >= state.m) {
    set(state.border, row, -1 / alpha);
    set(state.border, row + 1 + i, 1 / alpha);
    set(state.border, row + state.m + i, -0.5 * alpha * alpha);
    return;
  }
  set(state.point(1 + n + i), i, beta);
  set(state.border, row, -1 / alpha - 1 / beta);
  set(state.border, row + 1 + i, beta / (alpha * (beta - alpha)));
  set(state.border, row + 1 + n + i, alpha / (beta * (alpha - beta)));
  setFactor(state, 0, i, -Math.SQRT2 / (alpha * beta));
  setFactor(state, 1 + i, i, Math.SQRT2 / (alpha * (beta - alpha)));
  setFactor(state, 1 + n + i, i, Math.SQRT2 / (beta * (alpha - beta)));
}

function setFactor(state: State, j: i32, k: i32, entry: f64): void {
  set(state.factor, k * state.m + j, entry);
  set(state.diagonal, j, get(state.diagonal, j) + entry * entry);
}
