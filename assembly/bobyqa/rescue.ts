// RESCUE, from section 5: H is rebuilt on a fresh stencil, into which old points then return.
import { markScratch, releaseScratch, reserve } from '../memory';
import { at, copy, get, set } from '../shared/access';
import { denominator, updateInverse, weighTrial } from './inverse';
import { makeExplicit } from './model';
import { shiftModelAndPoints } from './origin';
import { State } from './state';
import { layStencil } from './stencil';

/** At least `leastFresh` points of the stencil stay. Their values are left as NaN. */
export function rescue(state: State, radius: f64, leastFresh: i32): void {
  const n = state.n;
  const m = state.m;
  shiftModelAndPoints(state);
  for (let j = 0; j < m; j++) makeExplicit(state, j);

  const oldPoints = reserve(m * n);
  const oldValues = reserve(m);
  const scores = reserve(m);
  copy(oldPoints, state.points, m * n);
  copy(oldValues, state.values, m);
  for (let j = 0; j < m; j++) set(scores, j, sqrt(get(state.squaredDistances, j)));
  const penalty = get(scores, state.farthest());
  for (let j = 0; j < m; j++) set(state.values, j, j === 0 ? get(oldValues, state.best) : NaN);
  layStencil(state, radius, 0.5);

  // Nearer points are tried first, and a refused one goes to the back of the queue. Once all that
  // are left have been refused in a row, none can return.
  let waiting = m - 1;
  let refusals = 0;
  while (waiting > leastFresh && refusals < waiting) {
    const candidate = leastPositive(scores, m);
    if (candidate < 0) return;
    const mark = markScratch();
    if (reinstate(state, at(oldPoints, candidate * n), get(oldValues, candidate))) {
      set(scores, candidate, 0);
      waiting--;
      refusals = 0;
    } else {
      set(scores, candidate, get(scores, candidate) + penalty);
      refusals++;
    }
    releaseScratch(mark);
  }
}

function leastPositive(scores: usize, count: i32): i32 {
  let index = -1;
  for (let j = 0; j < count; j++) {
    if (get(scores, j) > 0 && (index < 0 || get(scores, j) < get(scores, index))) index = j;
  }
  return index;
}

/** Puts an old point in place of the fresh one with the greatest σ (5.6), if (5.7) allows it. */
function reinstate(state: State, point: usize, value: f64): bool {
  copy(state.step, point, state.n);
  state.takeStep();
  weighTrial(state);
  let leaving = -1;
  let greatest: f64 = 0;
  let typical: f64 = 0;
  for (let t = 1; t < state.m; t++) {
    typical = max(typical, get(state.lagrange, t) * get(state.lagrange, t));
    if (!isNaN(get(state.values, t)) || !(denominator(state, t) > greatest)) continue;
    leaving = t;
    greatest = denominator(state, t);
  }
  if (!(greatest > 0.01 * typical && isFinite(greatest))) return false;
  updateInverse(state, leaving);
  copy(state.point(leaving), state.trial, state.n);
  set(state.values, leaving, value);
  return true;
}
