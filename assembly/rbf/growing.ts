// The factors P = Q·R and Zᵀ·Φ·Z = L·Lᵀ of an RBF system with a linear tail, where the columns of Z
// complete those of Q. They grow one centre at a time (Wild and Shoemaker's Algorithm 2).
import { reserve, reserveZeros } from '../memory';
import { addTransposedVector, multiplyVector } from '../products';
import { at, copy, get, set, zero } from '../shared/access';
import { axpy, dot, hypotenuse, maxNorm, rotate, scale } from '../shared/vector';
import { solveTriangular } from '../triangular';
import { Centres } from './centres';

/** A squared pivot below this share of the largest entry of Φ is rounding error. */
const NOISE: f64 = 1e-14;
const HEADER = 7;

/** Every matrix but R has the stride `centres.stride`, the most centres that there can be. */
@unmanaged
export class GrowingSystem {
  largest: f64;
  centres: Centres;
  phi: usize;
  /** The rows of these two are the columns of Q and Z. */
  q: usize;
  z: usize;
  r: usize;
  lower: usize;
  tail: usize;
  work: usize;

  /** An empty system on the scratch stack. It takes over `centres`, whose count is the capacity. */
  static create(centres: Centres): GrowingSystem {
    const capacity = centres.stride;
    const terms = centres.terms;
    const system = changetype<GrowingSystem>(reserveZeros(HEADER));
    system.centres = centres;
    centres.count = 0;
    system.phi = reserve(capacity * capacity + 1);
    system.q = reserveZeros(terms * capacity);
    system.z = reserveZeros((capacity - terms) * capacity);
    system.r = reserveZeros(terms * terms);
    system.lower = reserve((capacity - terms) * capacity);
    system.tail = reserve(terms);
    system.work = reserve(capacity);
    return system;
  }

  /**
   * Admits x if its pivot τ reaches `threshold`. Returns τ, or 0 for a refusal. The first centres
   * determine the tail: they are all admitted, with an infinite pivot.
   */
  offer(x: usize, threshold: f64): f64 {
    const centres = this.centres;
    const count = centres.count;
    const stride = centres.stride;
    for (let i = 0; i < centres.dimension; i++) {
      set(centres.coordinates, i * stride + count, get(x, i));
    }
    const radial = at(this.phi, count * stride);
    centres.radialValues(x, count + 1, radial);
    for (let i = 0; i < count; i++) set(this.phi, i * stride + count, get(radial, i));
    const largest = max(this.largest, maxNorm(count + 1, radial));

    let pivot: f64 = Infinity;
    if (count >= centres.terms) {
      const squared = this.extendNullSpace(x);
      if (!(squared >= threshold * threshold && squared > NOISE * largest)) return 0;
      pivot = sqrt(squared);
      set(this.lower, (count - centres.terms) * (stride + 1), pivot);
    }
    this.appendToQr(x);
    this.largest = largest;
    centres.count++;
    return pivot;
  }

  /** Writes the next column of Z, along (−Q·R⁻ᵀ·π(x), 1), and the next row of L. Returns τ². */
  private extendNullSpace(x: usize): f64 {
    const centres = this.centres;
    const count = centres.count;
    const stride = centres.stride;
    const terms = centres.terms;
    const size = count - terms;
    const column = at(this.z, size * stride);
    const row = at(this.lower, size * stride);
    centres.tailValues(x, this.tail);
    solveTriangular(terms, this.r, terms, true, true, false, this.tail);
    zero(column, count);
    addTransposedVector(terms, count, -1, this.q, stride, this.tail, column);
    set(column, count, 1);
    scale(count + 1, 1 / sqrt(dot(count + 1, column, column)), column);
    multiplyVector(count + 1, count + 1, this.phi, stride, column, this.work);
    multiplyVector(size, count, this.z, stride, this.work, row);
    solveTriangular(size, this.lower, stride, false, false, false, row);
    return dot(count + 1, column, this.work) - dot(size, row, row);
  }

  /** Rotates the new row of P into R. */
  private appendToQr(x: usize): void {
    const count = this.centres.count;
    const terms = this.centres.terms;
    this.centres.tailValues(x, this.tail);
    zero(this.work, count);
    set(this.work, count, 1);
    for (let j = 0; j < terms; j++) {
      const diagonal = at(this.r, j * (terms + 1));
      const entry = get(this.tail, j);
      if (entry === 0) continue;
      const length = hypotenuse(get(diagonal, 0), entry);
      const cosine = get(diagonal, 0) / length;
      rotate(terms - j, cosine, entry / length, diagonal, at(this.tail, j));
      rotate(count + 1, cosine, entry / length, at(this.q, j * this.centres.stride), this.work);
    }
  }

  /** The weights λ = Z·ω and then the tail ν, by (4.3) and (4.4). Overwrites `values`. */
  solve(values: usize, out: usize): void {
    const count = this.centres.count;
    const stride = this.centres.stride;
    const terms = this.centres.terms;
    const size = count - terms;
    multiplyVector(size, count, this.z, stride, values, this.work);
    solveTriangular(size, this.lower, stride, false, false, false, this.work);
    solveTriangular(size, this.lower, stride, false, true, false, this.work);
    zero(out, count);
    addTransposedVector(size, count, 1, this.z, stride, this.work, out);
    multiplyVector(count, count, this.phi, stride, out, this.work);
    axpy(count, -1, this.work, values);
    multiplyVector(terms, count, this.q, stride, values, this.tail);
    solveTriangular(terms, this.r, terms, true, false, false, this.tail);
    copy(at(out, count), this.tail, terms);
  }
}
