// Householder reduction of a symmetric matrix to tridiagonal form. Step k needs the product of the
// trailing matrix with its reflector, and then updates that matrix. Each update is put off until the
// next product, so that one pass over the upper triangle does both.
import { markScratch, releaseScratch, reserveZeros } from '../memory';
import { at, get, set } from '../shared/access';
import {
  addTwoScaled,
  axpy,
  dot,
  getPair,
  multiplyAdd,
  scale,
  setPair,
  sumLanes,
} from '../shared/vector';
import { makeReflector } from './reflectors';

/** A is contiguous and stored in full. Reflector k is left to the right of the diagonal in row k. */
export function tridiagonalize(
  size: i32,
  a: usize,
  diagonal: usize,
  offDiagonal: usize,
  taus: usize,
): void {
  const mark = markScratch();
  let w = reserveZeros(size);
  let v = w;
  let product = reserveZeros(size);
  for (let k = 0; k < size; k++) {
    const row = at(a, k * size);
    const next = k + 1;
    const rest = size - next;
    addTwoScaled(size - k, get(v, k), at(w, k), get(w, k), at(v, k), at(row, k));
    set(diagonal, k, get(row, k));
    if (rest === 0) break;
    const reflector = at(row, next);
    const tau = rest > 1 ? makeReflector(rest, reflector) : 0;
    set(taus, k, tau);
    set(offDiagonal, k, get(reflector, 0));
    set(reflector, 0, 1);
    updateAndMultiply(next, size, a, v, w, row, product);
    // H·A·H = A + v·wᵀ + w·vᵀ, where w = p − (tau/2)·(vᵀ·p)·v and p = −tau·A·v.
    const p = at(product, next);
    scale(rest, -tau, p);
    axpy(rest, -0.5 * tau * dot(rest, reflector, p), reflector, p);
    const spare = w;
    w = product;
    v = row;
    product = spare;
  }
  releaseScratch(mark);
}

/** A += v·wᵀ + w·vᵀ and then product += A·u, on the rows and columns from `first` on. */
function updateAndMultiply(
  first: i32,
  size: i32,
  a: usize,
  v: usize,
  w: usize,
  u: usize,
  product: usize,
): void {
  let end = size;
  if (ASC_FEATURE_SIMD) {
    // Rows pair up from the last, so each pair keeps its whole 2 × 2 diagonal block up to date.
    for (; end - 2 >= first; end -= 2) {
      const i = end - 2;
      const top = at(a, i * size);
      const bottom = at(top, size);
      const v0 = f64x2.splat(get(v, i)),
        v1 = f64x2.splat(get(v, i + 1));
      const w0 = f64x2.splat(get(w, i)),
        w1 = f64x2.splat(get(w, i + 1));
      const u0 = f64x2.splat(get(u, i)),
        u1 = f64x2.splat(get(u, i + 1));
      let sum0 = f64x2.splat(0),
        sum1 = sum0;
      for (let j = i; j < size; j += 2) {
        const vPair = getPair(v, j);
        const wPair = getPair(w, j);
        const upper = multiplyAdd(multiplyAdd(getPair(top, j), v0, wPair), w0, vPair);
        setPair(top, j, upper);
        const lower = multiplyAdd(multiplyAdd(getPair(bottom, j), v1, wPair), w1, vPair);
        setPair(bottom, j, lower);
        setPair(product, j, multiplyAdd(multiplyAdd(getPair(product, j), u0, upper), u1, lower));
        const uPair = getPair(u, j);
        sum0 = multiplyAdd(sum0, upper, uPair);
        sum1 = multiplyAdd(sum1, lower, uPair);
      }
      // No earlier row has added to these yet. Overwriting them counts the diagonal block once.
      set(product, i, sumLanes(sum0));
      set(product, i + 1, sumLanes(sum1));
    }
  }
  for (let i = end - 1; i >= first; i--) {
    const row = at(a, i * size + i);
    addTwoScaled(size - i, get(v, i), at(w, i), get(w, i), at(v, i), row);
    axpy(size - i - 1, get(u, i), at(row, 1), at(product, i + 1));
    set(product, i, dot(size - i, row, at(u, i)));
  }
}
