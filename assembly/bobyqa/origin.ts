// Moving the base to xₖ, which keeps the fourth powers in H from cancelling (section 6).
import { reserve, reserveZeros } from '../memory';
import { addProduct, addTransposedVector, updateSymmetricRankTwo } from '../products';
import { at, copy, get, set } from '../shared/access';
import { axpy } from '../shared/vector';
import { State } from './state';

/** Shifts if (6.13) holds for a step of this length. */
export function shiftOriginIfFar(state: State, length: f64): bool {
  if (!(length * length <= 1e-3 * get(state.centreProducts, state.best))) return false;
  shiftInverse(state);
  shiftModelAndPoints(state);
  state.measureFromCentre();
  return true;
}

/** (6.17), and all that is stored relative to the base. H is left as it was. */
export function shiftModelAndPoints(state: State): void {
  const n = state.n;
  const shift = reserve(n);
  const moment = reserveZeros(n);
  copy(shift, state.centre(), n);
  let totalWeight: f64 = 0;
  for (let j = 0; j < state.m; j++) totalWeight += get(state.weights, j);
  addTransposedVector(state.m, n, 1, state.points, n, state.weights, moment);
  axpy(n, -0.5 * totalWeight, shift, moment);
  updateSymmetricRankTwo(n, state.hessian, n, 1, moment, shift);

  for (let j = 0; j < state.m; j++) axpy(n, -1, shift, state.point(j));
  axpy(n, -1, shift, state.trial);
  axpy(n, -1, shift, state.lower);
  axpy(n, -1, shift, state.upper);
  for (let i = 0; i < n; i++) {
    set(state.base, i, get(state.base, i) + get(state.units, i) * get(shift, i));
  }
}

/** (6.16): Ξ gains ΓΩ, and Υ gains ΓΞᵀ + ΞΓᵀ + ΓΩΓᵀ. */
function shiftInverse(state: State): void {
  const n = state.n;
  const m = state.m;
  const rank = state.rank;
  const shift = state.centre();
  const squaredShift = get(state.centreProducts, state.best);

  // (6.14), transposed.
  const gamma = reserve(m * n);
  for (let j = 0; j < m; j++) {
    const along = get(state.centreProducts, j) - 0.5 * squaredShift;
    for (let i = 0; i < n; i++) {
      const fromMiddle = get(state.point(j), i) - 0.5 * get(shift, i);
      set(gamma, j * n + i, along * fromMiddle + 0.25 * squaredShift * get(shift, i));
    }
  }
  // G = ZᵀΓᵀ. Then P = ΞΓᵀ + ½GᵀG, so that Υ gains P + Pᵀ.
  const reduced = reserveZeros(rank * n);
  const half = reserveZeros(n * n);
  addProduct(rank, n, m, 1, state.factor, m, 1, gamma, n, 1, reduced, n);
  addProduct(n, n, m, 1, state.border, m + n, 1, gamma, n, 1, half, n);
  addProduct(n, n, rank, 0.5, reduced, 1, n, reduced, n, 1, half, n);
  addProduct(n, m, rank, 1, reduced, 1, n, state.factor, m, 1, state.border, m + n);
  for (let i = 0; i < n; i++) {
    const row = at(state.border, i * (m + n) + m);
    for (let k = 0; k < n; k++) {
      set(row, k, get(row, k) + (get(half, i * n + k) + get(half, k * n + i)));
    }
  }
}
