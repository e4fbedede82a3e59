// ALTMOV, from section 3: a step at which the Lagrange function Λ of the leaving point is large.
import { reserve, reserveZeros } from '../memory';
import { at, copy, get, set } from '../shared/access';
import { times, transposedTimes } from '../shared/small-products';
import { dot, scaleInto } from '../shared/vector';
import { denominator, readColumn, weighTrial } from './inverse';
import { State } from './state';

/** Sets the trial point, and weighs it. */
export function findGeometryStep(state: State, radius: f64): void {
  const n = state.n;
  const m = state.m;
  // The Hessian of Λ has these weights, and its gradient at xₖ follows them.
  const weights = reserve(m + n);
  const gradient = at(weights, m);
  const work = reserve(m);
  readColumn(state, state.leaving, weights, work);
  for (let j = 0; j < m; j++) set(work, j, get(weights, j) * get(state.centreProducts, j));
  transposedTimes(m, n, state.points, n, work, gradient, true);

  searchLines(state, gradient, radius);
  state.takeStep();
  weighTrial(state);

  const downhill = reserve(n);
  const uphill = reserve(n);
  const fall = findCauchyStep(state, weights, 1, radius, downhill);
  const rise = findCauchyStep(state, weights, -1, radius, uphill);
  // (3.12)
  if (!(max(fall * fall, rise * rise) > max(0, denominator(state, state.leaving)))) return;
  copy(state.step, fall > rise ? downhill : uphill, n);
  state.takeStep();
  weighTrial(state);
}

/** Sets the step to the best, by (3.11), on the lines from xₖ through the other points. */
function searchLines(state: State, gradient: usize, radius: f64): void {
  const n = state.n;
  const centre = state.centre();
  const slopes = reserve(state.m);
  times(state.m, n, state.points, n, gradient, slopes);
  const halfAlpha = 0.5 * get(state.diagonal, state.leaving);
  const isNearBound = distanceToBounds(state) < radius;
  let bestLine = state.leaving;
  let bestSize: f64 = 0;
  let bestScore: f64 = 0;
  for (let j = 0; j < state.m; j++) {
    const squaredDistance = get(state.squaredDistances, j);
    if (!(squaredDistance > 0)) continue;
    const reach = radius / sqrt(squaredDistance);
    const high = isNearBound ? roomOnLine(state, j, 1, reach) : reach;
    const low = isNearBound ? -roomOnLine(state, j, -1, reach) : -reach;

    // On this line Λ is size · (slope + size · bending).
    const slope = get(slopes, j) - get(slopes, state.best);
    const bending = (j === state.leaving ? 1 : 0) - slope;
    const turn = (-0.5 * slope) / bending;
    const atLow = abs(low * (slope + low * bending));
    const atHigh = abs(high * (slope + high * bending));
    const atTurn = turn > low && turn < high ? abs(0.5 * turn * slope) : 0;
    const value = max(atTurn, max(atLow, atHigh));
    const size = value === atLow ? low : value === atHigh ? high : turn;

    const spread = size * (1 - size) * squaredDistance;
    const score = value * value * (halfAlpha * spread * spread + value * value);
    if (!(score > bestScore)) continue;
    bestLine = j;
    bestSize = size;
    bestScore = score;
  }
  // The excess lets a step that a bound has limited reach it, in spite of rounding.
  if (isNearBound) bestSize *= 1 + 4 * f64.EPSILON;
  for (let i = 0; i < n; i++) {
    set(state.step, i, bestSize * (get(state.point(bestLine), i) - get(centre, i)));
  }
}

function distanceToBounds(state: State): f64 {
  const centre = state.centre();
  let nearest: f64 = Infinity;
  for (let i = 0; i < state.n; i++) {
    const position = get(centre, i);
    nearest = min(nearest, min(position - get(state.lower, i), get(state.upper, i) - position));
  }
  return nearest;
}

/** The largest multiple of sign · (yⱼ − xₖ), up to `size`, that the bounds allow. */
function roomOnLine(state: State, j: i32, sign: f64, size: f64): f64 {
  const centre = state.centre();
  const point = state.point(j);
  for (let i = 0; i < state.n && size > 0; i++) {
    const rate = sign * (get(point, i) - get(centre, i));
    const gap = get(select(state.upper, state.lower, rate > 0), i) - get(centre, i);
    if (abs(gap) < size * abs(rate)) size = gap / rate;
  }
  return size;
}

/** Sets `step` to the Cauchy step that lowers sign · Λ, (3.13) to (3.15). Returns by how much. */
function findCauchyStep(state: State, weights: usize, sign: f64, radius: f64, step: usize): f64 {
  const n = state.n;
  const centre = state.centre();
  const gradient = at(weights, state.m);
  const isHeld = reserveZeros(n);
  let room = radius * radius;
  for (let isFeasible = false; !isFeasible;) {
    let squaredSlope: f64 = 0;
    for (let i = 0; i < n; i++) {
      if (get(isHeld, i) === 0) squaredSlope += get(gradient, i) * get(gradient, i);
    }
    const multiplier = squaredSlope > 0 && room > 0 ? -sign * sqrt(room / squaredSlope) : 0;
    isFeasible = true;
    for (let i = 0; i < n; i++) {
      if (get(isHeld, i) !== 0) continue;
      const move = multiplier * get(gradient, i);
      const gap = get(select(state.upper, state.lower, move > 0), i) - get(centre, i);
      set(step, i, move);
      if (!(abs(move) > abs(gap))) continue;
      set(step, i, gap);
      set(isHeld, i, 1);
      room -= gap * gap;
      isFeasible = false;
    }
  }

  const products = reserve(state.m);
  times(state.m, n, state.points, n, step, products);
  let bending: f64 = 0;
  for (let j = 0; j < state.m; j++) {
    bending += sign * get(weights, j) * get(products, j) * get(products, j);
  }
  const descent = -sign * dot(n, gradient, step);
  const size = bending > descent ? descent / bending : 1;
  scaleInto(n, size, step, step);
  return size * (descent - 0.5 * size * bending);
}
