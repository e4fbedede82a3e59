// The dual active-set method of Goldfarb and Idnani (1983). It keeps x optimal for the active
// constraints and brings in violated ones, so it needs no feasible start.
import { reserve, reserveZeros } from '../memory';
import { get, set, zero } from '../shared/access';
import { axpy, dot, maxNorm } from '../shared/vector';
import { ActiveSet } from './active-set';
import { Polyhedron } from './polyhedron';

/** Shares of a constraint's magnitude: breaches below the first are not pursued. */
const FEASIBLE = 1e-14;
const NEARLY_FEASIBLE = 1e-10;
/** The sine of the angle below which a normal lies in the span of the active ones. */
const DEPENDENT = 1e-13;

const INACTIVE: f64 = 0;
const ACTIVE: f64 = 1;
/** It follows from the active constraints, and is breached by rounding alone. */
const IMPLIED: f64 = 2;

@unmanaged
export class DualMethod {
  polyhedron: Polyhedron;
  active: ActiveSet;
  x: usize;
  /** One of the three states above, for each constraint. */
  states: usize;

  /** On the scratch stack. */
  static create(polyhedron: Polyhedron, basis: usize, x: usize): DualMethod {
    const method = changetype<DualMethod>(reserve((i32(offsetof<DualMethod>()) + 7) >> 3));
    method.polyhedron = polyhedron;
    method.active = ActiveSet.create(polyhedron.n, basis);
    method.x = x;
    method.states = reserveZeros(polyhedron.rows + polyhedron.n);
    return method;
  }

  /** Starts from the active set of the last call. False if no point is feasible. */
  solve(gradient: usize): bool {
    this.resume(gradient);
    if (!this.meetConstraints()) return false;
    // The path may have begun far away. Solving afresh on the active set sheds its rounding.
    this.resume(gradient);
    return this.meetConstraints();
  }

  private meetConstraints(): bool {
    const patience = 20 + 5 * (this.polyhedron.rows + this.polyhedron.n);
    for (let turn = 0; turn < 2 * patience; turn++) {
      // Only rounding can make it cycle, and a coarser tolerance then ends that.
      const entering = this.mostViolated(turn < patience ? FEASIBLE : NEARLY_FEASIBLE);
      if (entering < 0) return isFinite(maxNorm(this.active.n, this.x));
      if (!this.bringIn(entering)) return false;
    }
    return false;
  }

  /** Sets λ for all constraints, in the caller's units and signed so that Hx + g + Aᵀλ = 0. */
  writeMultipliers(multipliers: usize): void {
    for (let k = 0; k < this.active.count; k++) {
      const j = this.active.member(k);
      const size = get(this.active.multipliers, k);
      // Rounding must not carry the multiplier of an inequality past 0, to the other side.
      const signed = this.polyhedron.isEquality(j) ? size : max(0, size);
      set(multipliers, j, 0 - this.polyhedron.factor(j) * signed);
    }
  }

  /** Minimises on the active constraints, and drops them until no multiplier is negative. */
  private resume(gradient: usize): void {
    const active = this.active;
    const n = active.n;
    const weights = active.image;
    while (true) {
      const count = active.count;
      for (let k = 0; k < count; k++) set(weights, k, this.polyhedron.level(active.member(k)));
      active.solveTransposed(weights);
      for (let k = 0; k < n; k++) {
        const slope = dot(n, active.column(k), gradient);
        if (k < count) set(active.multipliers, k, get(weights, k) + slope);
        else set(weights, k, -slope);
      }
      active.solve(active.multipliers);
      let leaving = -1;
      let least: f64 = 0;
      for (let k = 0; k < count; k++) {
        if (this.polyhedron.isEquality(active.member(k))) continue;
        if (!(get(active.multipliers, k) < least)) continue;
        least = get(active.multipliers, k);
        leaving = k;
      }
      if (leaving < 0) break;
      this.drop(leaving);
    }
    zero(this.x, n);
    active.addColumns(this.x, weights, 0, n);
    this.refine();
  }

  /** Also chooses the side of each violated constraint. Equalities come first. −1 if none. */
  private mostViolated(tolerance: f64): i32 {
    const polyhedron = this.polyhedron;
    let worst = -1;
    let worstBreach: f64 = 0;
    for (let j = 0; j < polyhedron.rows + polyhedron.n; j++) {
      if (get(this.states, j) !== INACTIVE) continue;
      const value = polyhedron.apply(j, this.x);
      const below = get(polyhedron.lower, j) - value;
      const above = value - get(polyhedron.upper, j);
      if (!(below > 0 || above > 0)) continue;
      set(polyhedron.side, j, below > 0 ? 1 : -1);
      const breach = max(below, above) / get(polyhedron.reach, j);
      const isEquality = polyhedron.isEquality(j);
      if (breach <= worstBreach && !isEquality) continue;
      if (breach <= tolerance * polyhedron.magnitude(j, this.x)) continue;
      if (isEquality) return j;
      worst = j;
      worstBreach = breach;
    }
    return worst;
  }

  /** Moves until constraint j holds, dropping those whose multipliers reach 0 on the way. */
  private bringIn(j: i32): bool {
    const polyhedron = this.polyhedron;
    const active = this.active;
    const n = active.n;
    const factor = polyhedron.factor(j);
    let multiplier: f64 = 0;
    while (true) {
      for (let k = 0; k < n; k++) {
        set(active.image, k, factor * polyhedron.apply(j, active.column(k)));
      }
      const rate = active.findDirections();
      const largestWeight = maxNorm(active.count, active.dual);
      const isDependent = !(sqrt(rate) > DEPENDENT * (1 + largestWeight));
      if (isDependent && multiplier === 0 && this.isImplied(j, largestWeight)) {
        set(this.states, j, IMPLIED);
        return true;
      }

      let size = isDependent ? Infinity : max(0, polyhedron.shortfall(j, this.x)) / rate;
      let leaving = -1;
      for (let k = 0; k < active.count; k++) {
        const weight = get(active.dual, k);
        if (!(weight > DEPENDENT * largestWeight)) continue;
        const limit = max(0, get(active.multipliers, k)) / weight;
        if (!(limit < size) || polyhedron.isEquality(active.member(k))) continue;
        size = limit;
        leaving = k;
      }
      if (!isFinite(size)) return false;

      if (!isDependent) axpy(n, size, active.primal, this.x);
      axpy(active.count, -size, active.dual, active.multipliers);
      multiplier += size;
      if (leaving < 0) {
        active.add(j, multiplier, rate);
        set(this.states, j, ACTIVE);
        this.refine();
        return true;
      }
      this.drop(leaving);
    }
  }

  /** Whether the combination of active constraints that makes normal j also meets its level. */
  private isImplied(j: i32, largestWeight: f64): bool {
    const polyhedron = this.polyhedron;
    let gap = polyhedron.level(j);
    let rounding = 1e-12 * polyhedron.magnitude(j, this.x);
    for (let k = 0; k < this.active.count; k++) {
      const member = this.active.member(k);
      const weight = get(this.active.dual, k);
      const level = polyhedron.level(member);
      gap -= weight * level;
      rounding += 1e-12 * abs(weight) * polyhedron.magnitude(member, this.x);
      rounding += 1e-14 * largestWeight * abs(level);
    }
    return min(gap, polyhedron.shortfall(j, this.x)) <= rounding;
  }

  private drop(position: i32): void {
    set(this.states, this.active.member(position), INACTIVE);
    this.active.drop(position);
    for (let j = 0; j < this.polyhedron.rows + this.polyhedron.n; j++) {
      if (get(this.states, j) === IMPLIED) set(this.states, j, INACTIVE);
    }
  }

  /** Puts x back on the active constraints: it may have come from far away, and lost digits. */
  private refine(): void {
    const active = this.active;
    for (let pass = 0; pass < 8; pass++) {
      let worst: f64 = 0;
      for (let k = 0; k < active.count; k++) {
        const j = active.member(k);
        const shortfall = this.polyhedron.shortfall(j, this.x);
        set(active.dual, k, shortfall);
        worst = max(worst, abs(shortfall));
      }
      if (worst === 0) return;
      active.solveTransposed(active.dual);
      zero(active.primal, active.n);
      active.addColumns(active.primal, active.dual, 0, active.count);
      axpy(active.n, 1, active.primal, this.x);
      const correction = maxNorm(active.n, active.primal);
      if (correction <= 1e-6 * maxNorm(active.n, this.x)) return;
    }
  }
}
