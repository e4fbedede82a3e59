// Qᵀ·A·Q for a symmetric A and a few Householder reflectors, by matrix products.
import { markScratch, releaseScratch, reserve, reserveZeros } from '../memory';
import { addProduct, addTransposedVector, mirrorLower, multiplyVector } from '../products';
import { at, copy, get, set } from '../shared/access';
import { axpy, dot, scale } from '../shared/vector';

const BAND = 8;

/**
 * A is contiguous and full, and the `count` reflectors are as `factorQr` leaves them. Only the lower
 * triangle and the leading count × count corner of the result are written.
 *
 * The result is A − Σ (vⱼ·wⱼᵀ + wⱼ·vⱼᵀ), as in blocked tridiagonalization (Dongarra, Hammarling and
 * Sorensen, 1989), except that all of the vⱼ are known beforehand.
 */
export function reflectBothSides(size: i32, count: i32, qr: usize, taus: usize, a: usize): void {
  const mark = markScratch();
  // The rows of V, W and V again, so that both (V, W) and (W, V) are contiguous.
  const v = reserveZeros(3 * count * size);
  const w = at(v, count * size);
  const overlaps = reserve(count);
  for (let j = 0; j < count; j++) {
    copy(at(v, j * size + j), at(qr, j * size + j), size - j);
    set(v, j * size + j, 1);
  }
  copy(at(w, count * size), v, count * size);
  addProduct(count, size, size, 1, v, size, 1, a, size, 1, w, size);
  for (let j = 0; j < count; j++) {
    const vRow = at(v, j * size);
    const wRow = at(w, j * size);
    multiplyVector(j, size, w, size, vRow, overlaps);
    addTransposedVector(j, size, -1, v, size, overlaps, wRow);
    multiplyVector(j, size, v, size, vRow, overlaps);
    addTransposedVector(j, size, -1, w, size, overlaps, wRow);
    scale(size, get(taus, j), wRow);
    axpy(size, -0.5 * get(taus, j) * dot(size, wRow, vRow), vRow, wRow);
  }
  for (let j = 0; j < size; j += BAND) {
    const width = min(BAND, size - j);
    const corner = at(a, j * (size + 1));
    addProduct(size - j, width, 2 * count, -1, at(v, j), 1, size, at(w, j), size, 1, corner, size);
  }
  mirrorLower(count, a, size);
  releaseScratch(mark);
}
