// All that a run of BOBYQA keeps. Equations in this folder are those of Powell's report (2009).
// Points and bounds are stored relative to a base point, in units of the first steps. xₖ is the best.
import { workspaceAddress } from '../memory';
import { at, get, set } from '../shared/access';
import { indexOfGreatest } from '../shared/greatest';
import { times } from '../shared/small-products';
import { squaredDistances } from '../products';
import { Curvature } from '../subproblems/curvature';

@unmanaged
export class State {
  n: i32;
  m: i32;
  /** The number of columns of Z: m − n − 1. */
  rank: i32;
  /** The index of xₖ. */
  best: i32;

  base: usize;
  units: usize;
  /** The bounds as given, and relative to the base. */
  givenLower: usize;
  givenUpper: usize;
  lower: usize;
  upper: usize;

  /** The yⱼ, m × n. Then, for each: its value, yⱼᵀxₖ and ‖yⱼ − xₖ‖². */
  points: usize;
  values: usize;
  centreProducts: usize;
  squaredDistances: usize;

  /** The model (4.7): its gradient at xₖ, and the M and μ of its Hessian (4.6). */
  gradient: usize;
  hessian: usize;
  weights: usize;

  /** The inverse KKT matrix H, less its constant row: Zᵀ, rank × m, and [Ξ Υ], n × (m + n). */
  factor: usize;
  border: usize;
  /** The diagonal of Ω = ZZᵀ. */
  diagonal: usize;

  /** The trial point, the step d to it, each yⱼᵀd, and M·d. */
  trial: usize;
  step: usize;
  stepProducts: usize;
  explicitChange: usize;
  /** Hw, of length m + n. It begins with the Lagrange functions at the trial point. */
  lagrange: usize;
  beta: f64;
  /** The index of the point that the trial point is to replace. */
  leaving: i32;
  stepLength: f64;
  /** Q(xₖ + d) − Q(xₖ) */
  predictedChange: f64;
  /** As the last trust-region step found it. */
  leastCurvature: f64;

  /** The end of the arrays. */
  end: usize;

  static resident(): State {
    return changetype<State>(workspaceAddress());
  }

  /** An upper bound on the doubles that `arrange` takes. */
  static size(n: i32, m: i32): i32 {
    return m * (m + n + 6) + n * (2 * n + 11) + 64;
  }

  arrange(n: i32, m: i32): void {
    this.n = n;
    this.m = m;
    this.rank = m - n - 1;
    this.end = changetype<usize>(this) + ((offsetof<State>() + 15) & ~15);
    this.base = this.take(n);
    this.units = this.take(n);
    this.givenLower = this.take(n);
    this.givenUpper = this.take(n);
    this.lower = this.take(n);
    this.upper = this.take(n);
    this.gradient = this.take(n);
    this.trial = this.take(n);
    this.step = this.take(n);
    this.explicitChange = this.take(n);
    this.values = this.take(m);
    this.centreProducts = this.take(m);
    this.squaredDistances = this.take(m);
    this.weights = this.take(m);
    this.diagonal = this.take(m);
    this.stepProducts = this.take(m);
    this.lagrange = this.take(m + n);
    this.points = this.take(m * n);
    this.hessian = this.take(n * n);
    this.factor = this.take(this.rank * m);
    this.border = this.take(n * (m + n));
  }

  point(j: i32): usize {
    return at(this.points, j * this.n);
  }

  centre(): usize {
    return this.point(this.best);
  }

  /** The model's Hessian, on the scratch stack. */
  curvature(): Curvature {
    return Curvature.create(this.n, this.hessian, this.m, this.points, this.weights);
  }

  /** Refreshes what depends on where the points lie relative to xₖ. */
  measureFromCentre(): void {
    times(this.m, this.n, this.points, this.n, this.centre(), this.centreProducts);
    squaredDistances(1, this.m, this.n, this.centre(), this.points, this.squaredDistances);
  }

  /** The index of the point farthest from xₖ (3.7). */
  farthest(): i32 {
    return indexOfGreatest(this.m, this.squaredDistances, this.best === 0 ? 1 : 0);
  }

  /** Makes xₖ + d the trial point. A move as long as the way to a bound ends exactly on it. */
  takeStep(): void {
    const centre = this.centre();
    let squaredLength: f64 = 0;
    for (let i = 0; i < this.n; i++) {
      const from = get(centre, i);
      const move = get(this.step, i);
      let to = from + move;
      if (move <= get(this.lower, i) - from || to < get(this.lower, i)) to = get(this.lower, i);
      if (move >= get(this.upper, i) - from || to > get(this.upper, i)) to = get(this.upper, i);
      set(this.trial, i, to);
      set(this.step, i, to - from);
      squaredLength += (to - from) * (to - from);
    }
    this.stepLength = sqrt(squaredLength);
  }

  private take(count: i32): usize {
    const address = this.end;
    this.end = at(address, (count + 1) & ~1);
    return address;
  }
}
