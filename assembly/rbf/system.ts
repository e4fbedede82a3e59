// The saddle-point system A = [Φ + ridge, P; Pᵀ, 0] by the null-space method. With P = Q·[R; 0] and
// B = Qᵀ·(Φ + ridge)·Q split after the first `terms` rows and columns, B₂₂ = L·Lᵀ is positive definite.
import { factorCholesky } from '../cholesky';
import { markScratch, releaseScratch, reserve, reserveZeros } from '../memory';
import { addProduct, addTransposedVector, multiplyVector, transpose } from '../products';
import { applyQ, factorQr } from '../qr';
import { at, copy, get, set } from '../shared/access';
import { axpy, norm } from '../shared/vector';
import { solveTriangular, solveTriangularMany } from '../triangular';
import { Centres } from './centres';
import { reflectBothSides } from './reflection';

/** A coordinate is dependent if the earlier ones leave less than this share of its spread. */
const DEPENDENT: f64 = 1e-10;
const BLOCK = 64;

/** The doubles that the fields of `System` take. */
export const SYSTEM_HEADER = 2;

@unmanaged
export class System {
  centres: Centres;
  /** terms × count, as `factorQr` leaves it, so its first columns hold Rᵀ. */
  qr: usize;
  taus: usize;
  /** count × count: B₁₁ and B₂₁ in the first columns, and L in the last corner. */
  matrix: usize;

  /**
   * Returns the least pivot of B₂₂ as a share of the largest entry of Φ: 0 if it is lost in rounding,
   * and −1 if the centres do not determine the tail. `ridge` may be 0.
   */
  factor(ridge: usize, relativeRidge: f64): f64 {
    const count = this.centres.count;
    const terms = this.centres.terms;
    const matrix = this.matrix;
    if (!this.factorTail()) return -1;
    const largest = this.centres.radialMatrix(matrix);
    for (let i = 0; i < count; i++) {
      const extra = relativeRidge * largest + (ridge ? get(ridge, i) : 0);
      set(matrix, i * (count + 1), get(matrix, i * (count + 1)) + extra);
    }
    reflectBothSides(count, terms, this.qr, this.taus, matrix);
    if (factorCholesky(count - terms, this.lower(), count) >= 0) return 0;
    let pivot: f64 = Infinity;
    for (let i = terms; i < count; i++) pivot = min(pivot, get(matrix, i * (count + 1)));
    const share = (pivot * pivot) / largest;
    return share > count * f64.EPSILON ? share : 0;
  }

  private factorTail(): bool {
    const centres = this.centres;
    const count = centres.count;
    if (count < centres.terms) return false;
    for (let j = 0; j < centres.terms; j++) {
      const column = at(this.qr, j * count);
      if (j > 0) copy(column, at(centres.coordinates, (j - 1) * centres.stride), count);
      else for (let i = 0; i < count; i++) set(column, i, 1);
    }
    factorQr(count, centres.terms, this.qr, this.taus);
    for (let j = 1; j < centres.terms; j++) {
      const column = at(this.qr, j * count);
      const noise = DEPENDENT * norm(j, at(column, 1)) + count * f64.EPSILON * abs(get(column, 0));
      if (!(abs(get(column, j)) > noise)) return false;
    }
    return true;
  }

  lower(): usize {
    return at(this.matrix, this.centres.terms * (this.centres.count + 1));
  }

  /** Overwrites x, of length count + terms, with A⁻¹·x. */
  solve(x: usize): void {
    const count = this.centres.count;
    const terms = this.centres.terms;
    const free = at(x, terms);
    const tail = at(x, count);
    const mark = markScratch();
    const product = reserve(count);
    const fixed = reserve(terms);
    copy(fixed, tail, terms);
    solveTriangular(terms, this.qr, count, false, false, false, fixed);
    applyQ(count, terms, this.qr, this.taus, true, 1, x);
    multiplyVector(count, terms, this.matrix, count, fixed, product);
    axpy(count, -1, product, x);
    solveTriangular(count - terms, this.lower(), count, false, false, false, free);
    solveTriangular(count - terms, this.lower(), count, false, true, false, free);
    copy(tail, x, terms);
    addTransposedVector(
      count - terms,
      terms,
      -1,
      at(this.matrix, terms * count),
      count,
      free,
      tail,
    );
    solveTriangular(terms, this.qr, count, false, true, false, tail);
    copy(x, fixed, terms);
    applyQ(count, terms, this.qr, this.taus, false, 1, x);
    releaseScratch(mark);
  }

  /**
   * φ(0) − wᵀ·A⁻¹·w at each of `size` points, where w = (u, π) holds the basis functions there. With
   * t = R⁻ᵀ·π and Qᵀ·u = (u₁, u₂), it is φ(0) − tᵀ·(2u₁ − B₁₁·t) − ‖L⁻¹·(u₂ − B₂₁·t)‖².
   */
  powers(size: i32, points: usize, out: usize): void {
    const centres = this.centres;
    const count = centres.count;
    const terms = centres.terms;
    const peak = centres.peak();
    const mark = markScratch();
    const rows = reserve(BLOCK * count + 1);
    const u = reserve(count * BLOCK);
    const t = reserve(terms * BLOCK);
    for (let first = 0; first < size; first += BLOCK) {
      const width = min(BLOCK, size - first);
      const block = at(points, first * centres.dimension);
      for (let j = 0; j < width; j++) {
        centres.tailValues(at(block, j * centres.dimension), at(u, j * terms));
        centres.radialValues(at(block, j * centres.dimension), count, at(rows, j * count));
      }
      transpose(width, terms, u, terms, t, width);
      solveTriangularMany(terms, width, this.qr, count, false, false, false, t, width);
      applyQ(count, terms, this.qr, this.taus, true, width, rows);
      transpose(width, count, rows, count, u, width);
      addProduct(count, width, terms, -1, this.matrix, count, 1, t, width, 1, u, width);
      const free = at(u, terms * width);
      solveTriangularMany(
        count - terms,
        width,
        this.lower(),
        count,
        false,
        false,
        false,
        free,
        width,
      );
      const result = at(out, first);
      for (let j = 0; j < width; j++) {
        let power = peak;
        for (let i = 0; i < terms; i++) {
          power -= get(t, i * width + j) * (get(rows, j * count + i) + get(u, i * width + j));
        }
        set(result, j, power);
      }
      addColumnSquares(count - terms, width, -1, free, result);
    }
    releaseScratch(mark);
  }

  /** G = L⁻¹·Q₂ᵀ, (count − terms) × count, on the scratch stack. Gᵀ·G is the leading block of A⁻¹. */
  inverseRoot(): usize {
    const count = this.centres.count;
    const terms = this.centres.terms;
    const size = count - terms;
    const root = reserveZeros(size * count);
    for (let i = 0; i < size; i++) set(root, i * count + terms + i, 1);
    for (let j = 0; j < size; j += BLOCK) {
      const corner = at(this.lower(), j * (count + 1));
      const columns = at(root, j * count + terms + j);
      const width = min(BLOCK, size - j);
      solveTriangularMany(size - j, width, corner, count, false, false, false, columns, count);
    }
    applyQ(count, terms, this.qr, this.taus, false, size, root);
    return root;
  }

  /** ln det(Φ + ridge), from L and the Schur complement of B₂₂. NaN unless it is positive definite. */
  logDeterminant(): f64 {
    const count = this.centres.count;
    const terms = this.centres.terms;
    const size = count - terms;
    const mark = markScratch();
    const schur = reserve(count * terms);
    const coupling = at(schur, terms * terms);
    for (let i = 0; i < count; i++) copy(at(schur, i * terms), at(this.matrix, i * count), terms);
    solveTriangularMany(size, terms, this.lower(), count, false, false, false, coupling, terms);
    addProduct(terms, terms, size, -1, coupling, 1, terms, coupling, terms, 1, schur, terms);
    const isDefinite = factorCholesky(terms, schur, terms) < 0;
    releaseScratch(mark);
    if (!isDefinite) return NaN;
    return 2 * (logDiagonal(terms, schur, terms) + logDiagonal(size, this.lower(), count));
  }
}

function logDiagonal(size: i32, a: usize, stride: i32): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < size; i++) sum += NativeMath.log(get(a, i * (stride + 1)));
  return sum;
}

/** out[j] += alpha·Σᵢ a[i, j]², for a contiguous matrix. */
export function addColumnSquares(rows: i32, columns: i32, alpha: f64, a: usize, out: usize): void {
  for (let i = 0; i < rows; i++) {
    const row = at(a, i * columns);
    for (let j = 0; j < columns; j++) set(out, j, get(out, j) + alpha * get(row, j) * get(row, j));
  }
}
