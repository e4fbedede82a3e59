import { reserve, reserveZeros } from '../memory';
import { at, get, set } from '../shared/access';
import { dot } from '../shared/vector';

/**
 * The constraints of a quadratic program: the rows of a matrix, then a bound for each variable.
 * Each is read as aᵀx ≥ b, on its chosen side and divided by its reach. The reach bounds the
 * length of a in the metric H⁻¹, so no tolerance depends on the units of a row or of a variable.
 */
@unmanaged
export class Polyhedron {
  n: i32;
  rows: i32;
  matrix: usize;
  /** These have rows + n entries. */
  lower: usize;
  upper: usize;
  reach: usize;
  /** 1 if the lower side is the chosen one, −1 if the upper. */
  side: usize;

  /** On the scratch stack. `basis` is L⁻¹. */
  static create(
    n: i32,
    rows: i32,
    matrix: usize,
    lower: usize,
    upper: usize,
    basis: usize,
  ): Polyhedron {
    const polyhedron = changetype<Polyhedron>(reserve((i32(offsetof<Polyhedron>()) + 7) >> 3));
    const reach = reserveZeros(rows + n);
    const spread = at(reach, rows);
    for (let k = 0; k < n; k++) {
      for (let i = 0; i <= k; i++) {
        set(spread, i, get(spread, i) + get(basis, k * n + i) * get(basis, k * n + i));
      }
    }
    for (let i = 0; i < n; i++) set(spread, i, sqrt(get(spread, i)));
    for (let j = 0; j < rows; j++) set(reach, j, absoluteDot(at(matrix, j * n), spread, n));
    polyhedron.n = n;
    polyhedron.rows = rows;
    polyhedron.matrix = matrix;
    polyhedron.lower = lower;
    polyhedron.upper = upper;
    polyhedron.reach = reach;
    polyhedron.side = reserveZeros(rows + n);
    return polyhedron;
  }

  /** False if some constraint can hold nowhere, or is not made of numbers. */
  isPlausible(): bool {
    for (let j = 0; j < this.rows + this.n; j++) {
      const low = get(this.lower, j);
      const high = get(this.upper, j);
      const reach = get(this.reach, j);
      if (!(low <= high && low < Infinity && high > -Infinity && isFinite(reach))) return false;
      if (reach === 0 && (low > 0 || high < 0)) return false;
    }
    return true;
  }

  isEquality(j: i32): bool {
    return get(this.lower, j) === get(this.upper, j);
  }

  /** Row j times a vector, in the caller's units. */
  apply(j: i32, x: usize): f64 {
    return j < this.rows ? dot(this.n, at(this.matrix, j * this.n), x) : get(x, j - this.rows);
  }

  /** What turns row j into a. */
  factor(j: i32): f64 {
    return get(this.side, j) / get(this.reach, j);
  }

  chosenBound(j: i32): f64 {
    return get(get(this.side, j) > 0 ? this.lower : this.upper, j);
  }

  /** b */
  level(j: i32): f64 {
    return this.factor(j) * this.chosenBound(j);
  }

  /** b − aᵀx */
  shortfall(j: i32, x: usize): f64 {
    return this.factor(j) * (this.chosenBound(j) - this.apply(j, x));
  }

  /** The size of the terms of `shortfall`, which sets its rounding error. */
  magnitude(j: i32, x: usize): f64 {
    const n = this.n;
    const terms =
      j < this.rows ? absoluteDot(at(this.matrix, j * n), x, n) : abs(get(x, j - this.rows));
    return (terms + abs(this.chosenBound(j))) / get(this.reach, j);
  }
}

function absoluteDot(a: usize, b: usize, n: i32): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < n; i++) sum += abs(get(a, i) * get(b, i));
  return sum;
}
