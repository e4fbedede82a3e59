// The factors of the dual active-set method of Goldfarb and Idnani (1983). With H = LLᵀ and the
// active normals as the columns of N, they are J = L⁻ᵀQ and the triangle R of L⁻¹N = Q[R; 0].
// The first `count` columns of J are called J₁, and the rest J₂.
import { reserve, reserveZeros } from '../memory';
import { addTransposedVector } from '../products';
import { at, copy, get, set, zero } from '../shared/access';
import { axpy, dot, rotate } from '../shared/vector';

@unmanaged
export class ActiveSet {
  n: i32;
  count: i32;
  /** Row k is column k of J. */
  basis: usize;
  /** Row k is column k of R. */
  triangle: usize;
  /** For each active constraint: its index, and its multiplier. */
  members: usize;
  multipliers: usize;
  /** For the entering normal a: Jᵀa, the primal direction J₂J₂ᵀa and the dual one R⁻¹J₁ᵀa. */
  image: usize;
  primal: usize;
  dual: usize;

  /** Empty, on the scratch stack. `basis` is L⁻¹. */
  static create(n: i32, basis: usize): ActiveSet {
    const active = changetype<ActiveSet>(reserve((i32(offsetof<ActiveSet>()) + 7) >> 3));
    active.n = n;
    active.count = 0;
    active.basis = basis;
    active.triangle = reserve(n * n);
    active.members = reserve(n);
    active.multipliers = reserveZeros(n);
    active.image = reserve(n);
    active.primal = reserve(n);
    active.dual = reserve(n);
    return active;
  }

  member(k: i32): i32 {
    return i32(get(this.members, k));
  }

  column(k: i32): usize {
    return at(this.basis, k * this.n);
  }

  /** Finds both directions from `image`. Returns ‖J₂ᵀa‖², the rate at which aᵀx grows. */
  findDirections(): f64 {
    const count = this.count;
    zero(this.primal, this.n);
    this.addColumns(this.primal, this.image, count, this.n);
    copy(this.dual, this.image, count);
    this.solve(this.dual);
    return dot(this.n - count, at(this.image, count), at(this.image, count));
  }

  /** Adds to `target` the columns of J from `first` up to `end`, each times its weight. */
  addColumns(target: usize, weights: usize, first: i32, end: i32): void {
    const n = this.n;
    addTransposedVector(end - first, n, 1, this.column(first), n, at(weights, first), target);
  }

  /** vector ← R⁻¹ vector */
  solve(vector: usize): void {
    for (let k = this.count - 1; k >= 0; k--) {
      const column = at(this.triangle, k * this.n);
      const entry = get(vector, k) / get(column, k);
      set(vector, k, entry);
      axpy(k, -entry, column, vector);
    }
  }

  /** vector ← R⁻ᵀ vector */
  solveTransposed(vector: usize): void {
    for (let k = 0; k < this.count; k++) {
      const column = at(this.triangle, k * this.n);
      set(vector, k, (get(vector, k) - dot(k, column, vector)) / get(column, k));
    }
  }

  /** Adds the constraint of the last `findDirections`, by one reflection of J₂. */
  add(index: i32, multiplier: f64, rate: f64): void {
    const n = this.n;
    const count = this.count;
    const image = this.image;
    const length = copysign(sqrt(rate), get(image, count));
    const head = get(image, count) + length;
    axpy(n, length, this.column(count), this.primal);
    set(image, count, head);
    for (let k = count; k < n; k++) {
      axpy(n, -get(image, k) / (length * head), this.primal, this.column(k));
    }
    set(image, count, -length);
    copy(at(this.triangle, count * n), image, count + 1);
    set(this.members, count, index);
    set(this.multipliers, count, multiplier);
    this.count++;
  }

  /** Removes the k-th member, and restores the triangle by rotations. */
  drop(position: i32): void {
    const n = this.n;
    const count = --this.count;
    const triangle = this.triangle;
    copy(at(triangle, position * n), at(triangle, (position + 1) * n), (count - position) * n);
    copy(at(this.members, position), at(this.members, position + 1), count - position);
    copy(at(this.multipliers, position), at(this.multipliers, position + 1), count - position);
    for (let k = position; k < count; k++) {
      const above = get(triangle, k * n + k);
      const below = get(triangle, k * n + k + 1);
      const length = sqrt(above * above + below * below);
      const cosine = above / length;
      const sine = below / length;
      for (let j = k; j < count; j++) {
        const first = get(triangle, j * n + k);
        const second = get(triangle, j * n + k + 1);
        set(triangle, j * n + k, cosine * first + sine * second);
        set(triangle, j * n + k + 1, cosine * second - sine * first);
      }
      rotate(n, cosine, sine, this.column(k), this.column(k + 1));
    }
  }
}
