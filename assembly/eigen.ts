// The symmetric eigenproblem: Householder tridiagonalization, then QL with implicit shifts
// (Golub and Van Loan, Matrix Computations, section 8.3).
import { accumulateReflectors, makeReflector, setIdentity } from './dense/reflectors';
import {
  applyRotations,
  fillWithNaN,
  isNegligible,
  MAXIMUM_SWEEPS,
  normalize,
  recordRotation,
  sortSpectrum,
} from './dense/spectrum';
import { markScratch, releaseScratch, reserve } from './memory';
import { mirrorLower, multiplyVector, updateSymmetricRankTwo } from './products';
import { at, get, set } from './shared/access';
import { axpy, dot, hypotenuse, scale } from './shared/vector';

/**
 * Writes the eigenvalues in ascending order, and the eigenvectors as the rows of `vectors` unless
 * that is 0. A is contiguous, is given by its lower triangle, and is destroyed. If it is not
 * finite, every result is NaN.
 */
export function decomposeSymmetric(size: i32, a: usize, values: usize, vectors: usize): void {
  const length = vectors ? size : 0;
  mirrorLower(size, a, size);
  const factor = normalize(size * size, a);
  if (isNaN(factor)) {
    fillWithNaN(size, values);
    fillWithNaN(size * length, vectors);
    return;
  }
  const mark = markScratch();
  const offDiagonal = reserve(size);
  const taus = reserve(size);
  const work = reserve(2 * size);
  tridiagonalize(size, a, values, offDiagonal, taus, work);
  if (vectors) {
    setIdentity(size, size, vectors);
    accumulateReflectors(
      size - 1,
      size - 1,
      size - 2,
      at(a, 1),
      size,
      taus,
      at(vectors, size + 1),
      size,
    );
  }
  diagonalize(size, values, offDiagonal, length, vectors, work);
  sortSpectrum(size, values, 1, length, vectors, 0, 0);
  scale(size, 1 / factor, values);
  releaseScratch(mark);
}

/** Leaves reflector k to the right of the diagonal in row k. */
function tridiagonalize(
  size: i32,
  a: usize,
  diagonal: usize,
  offDiagonal: usize,
  taus: usize,
  w: usize,
): void {
  for (let k = 0; k < size; k++) {
    const rest = size - k - 1;
    const v = at(a, k * size + k + 1);
    const tau = rest > 1 ? makeReflector(rest, v) : 0;
    set(taus, k, tau);
    set(diagonal, k, get(v, -1));
    set(offDiagonal, k, rest > 0 ? get(v, 0) : 0);
    if (tau === 0) continue;
    // H·A·H = A − tau·(v·wᵀ + w·vᵀ), with w = A·v − (tau/2)·(vᵀ·A·v)·v.
    const trailing = at(v, size);
    set(v, 0, 1);
    multiplyVector(rest, rest, trailing, size, v, w);
    axpy(rest, -0.5 * tau * dot(rest, v, w), v, w);
    updateSymmetricRankTwo(rest, trailing, size, -tau, v, w);
  }
}

function diagonalize(
  size: i32,
  diagonal: usize,
  offDiagonal: usize,
  length: i32,
  vectors: usize,
  rotations: usize,
): void {
  for (let first = 0; first < size; first++) {
    for (let sweeps = 0; sweeps < MAXIMUM_SWEEPS; sweeps++) {
      let last = first;
      while (last < size - 1 && !inline.always(isNegligible(diagonal, offDiagonal, last, sweeps)))
        last++;
      set(offDiagonal, last, 0);
      if (last === first) break;
      sweep(first, last, diagonal, offDiagonal, rotations);
      applyRotations(last - first, rotations, length, at(vectors, last * length), -length);
    }
  }
}

/** One QL step with Wilkinson's shift, which chases a bulge from row `last` up to row `first`. */
function sweep(first: i32, last: i32, d: usize, e: usize, rotations: usize): void {
  const gap = (get(d, first + 1) - get(d, first)) / (2 * get(e, first));
  const shift = get(d, first) - get(e, first) / (gap + copysign(hypotenuse(gap, 1), gap));
  let pivot = get(d, last) - shift;
  let cosine: f64 = 1;
  let sine: f64 = 1;
  let change: f64 = 0;
  for (let i = last - 1; i >= first; i--) {
    const bulge = sine * get(e, i);
    const coupling = cosine * get(e, i);
    const radius = inline.always(hypotenuse(bulge, pivot));
    set(e, i + 1, radius);
    cosine = 1;
    sine = 0;
    if (radius >= f64.MIN_NORMAL_VALUE) {
      cosine = pivot / radius;
      sine = bulge / radius;
    }
    recordRotation(rotations, last - 1 - i, cosine, sine);
    const below = get(d, i + 1) - change;
    const mixed = (get(d, i) - below) * sine + 2 * coupling * cosine;
    change = sine * mixed;
    set(d, i + 1, below + change);
    pivot = cosine * mixed - coupling;
  }
  set(d, first, get(d, first) - change);
  set(e, first, pivot);
  set(e, last, 0);
}
