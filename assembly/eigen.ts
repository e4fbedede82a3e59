// The symmetric eigenproblem: Householder tridiagonalization, then QL with implicit shifts
// (Golub and Van Loan, Matrix Computations, section 8.3).
import { accumulateReflectors, setIdentity } from './dense/reflectors';
import {
  applyRotations,
  fillWithNaN,
  isNegligible,
  MAXIMUM_SWEEPS,
  normalize,
  recordRotation,
  sortSpectrum,
} from './dense/spectrum';
import { tridiagonalize } from './dense/tridiagonal';
import { markScratch, releaseScratch, reserve } from './memory';
import { mirrorLower } from './products';
import { at, get, set } from './shared/access';
import { hypotenuse, normalizingFactor, scale } from './shared/vector';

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
  const rotations = reserve(2 * size);
  tridiagonalize(size, a, values, offDiagonal, taus);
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
  diagonalize(size, values, offDiagonal, length, vectors, rotations);
  sortSpectrum(size, values, 1, length, vectors, 0, 0);
  scale(size, 1 / factor, values);
  releaseScratch(mark);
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
    let bulge = sine * get(e, i);
    const coupling = cosine * get(e, i);
    let squared = bulge * bulge + pivot * pivot;
    let unit: f64 = 1;
    if (squared < 1e-280) {
      // Only the direction of (pivot, bulge) matters, so it may be scaled away from underflow.
      const factor = normalizingFactor(max(abs(bulge), abs(pivot)));
      unit = bulge === 0 && pivot === 0 ? 0 : 1 / factor;
      bulge *= factor;
      pivot = unit === 0 ? 1 : pivot * factor;
      squared = bulge * bulge + pivot * pivot;
    }
    // Each step waits for the last. Dividing by the square lets the root be taken meanwhile.
    const radius = sqrt(squared);
    const inverse = 1 / squared;
    cosine = pivot * inverse * radius;
    sine = bulge * inverse * radius;
    recordRotation(rotations, last - 1 - i, cosine, sine);
    set(e, i + 1, unit * radius);
    const below = get(d, i + 1) - change;
    const mixed = ((get(d, i) - below) * bulge + 2 * coupling * pivot) * inverse;
    change = bulge * mixed;
    set(d, i + 1, below + change);
    pivot = pivot * mixed - coupling;
  }
  set(d, first, get(d, first) - change);
  set(e, first, pivot);
  set(e, last, 0);
}
