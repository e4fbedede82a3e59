// The uncertainty set, in coordinates v that make it the unit ball or the box [−1, 1].
import { ThalwegError } from '../../../errors.js';
import { pow } from '../../../kernels/elementary.js';
import type { Random } from '../../../kernels/random.js';
import { clamp, filled, norm, scale } from '../../../numerics/vector.js';
import type { Uncertainty } from '../../contract.js';

/** Equal scenarios are one object. */
export interface Scenario {
  /** In the user's units. */
  readonly u: Float64Array;
  /** In the set's coordinates, without the components that do not vary. */
  readonly v: Float64Array;
}

/** The most components that vary. The models of a scenario's neighbourhood are dense in them. */
const MAX_COMPONENTS = 200;

export class ScenarioSet {
  readonly isBall: boolean;
  /** All of the scenarios, if they are finitely many. */
  readonly members: readonly Scenario[] | undefined;
  /** The components that vary, and half of the range of each component. */
  readonly varying: readonly number[];
  readonly halfWidths: Float64Array;
  /** The least box that holds the set. */
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly known = new Map<string, Scenario>();

  /** `reshape` maps a scenario of the ball or box into a smaller set. */
  constructor(
    uncertainty: Uncertainty,
    private readonly reshape?: (u: Float64Array) => Float64Array,
  ) {
    this.isBall = 'radius' in uncertainty;
    [this.lower, this.upper] = enclosingBox(uncertainty);
    this.halfWidths = this.upper.map((high, i) => high / 2 - this.lower[i] / 2);
    this.varying = [...this.lower.keys()].filter((i) => this.lower[i] < this.upper[i]);
    if (this.dimension > MAX_COMPONENTS) {
      throw new ThalwegError(
        'too-large',
        `uncertainty has ${this.dimension} components that vary, but at most ${MAX_COMPONENTS} may. Fix the least important, or list the scenarios by number.`,
      );
    }
    const listed =
      'scenarios' in uncertainty
        ? uncertainty.scenarios
        : this.dimension
          ? undefined
          : [this.lower];
    this.members = listed && [...new Set(listed.map((u) => this.fromUser(u)))];
  }

  get dimension(): number {
    return this.varying.length;
  }

  get userDimension(): number {
    return this.lower.length;
  }

  /** The centre, or the first of a list. */
  get nominal(): Scenario {
    return this.members?.[0] ?? this.nearest(new Float64Array(this.dimension));
  }

  /** The ends of the axes, ±eᵢ. */
  get star(): Scenario[] {
    return this.varying.flatMap((_, i) =>
      [1, -1].map((sign) => this.nearest(new Float64Array(this.dimension).fill(sign, i, i + 1))),
    );
  }

  /** The nearest point of the ball or box. */
  project(v: Float64Array): Float64Array {
    return this.isBall ? scale(v, 1 / Math.max(1, norm(v))) : v.map((t) => clamp(t, -1, 1));
  }

  nearest(v: Float64Array): Scenario {
    const { lower, upper } = this;
    const u = lower.slice();
    this.project(v).forEach((t, k) => {
      const i = this.varying[k];
      const inside = this.middle(i) + t * this.halfWidths[i];
      u[i] = t <= -1 ? lower[i] : t >= 1 ? upper[i] : clamp(inside, lower[i], upper[i]);
    });
    // Rounding may leave a point of the sphere just outside it.
    while (this.isBall && norm(u) > upper[0]) scale(u, 1 - Number.EPSILON, u);
    return this.fromUser(this.reshape?.(u) ?? u);
  }

  fromUser(u: Float64Array): Scenario {
    const key = u.join();
    let scenario = this.known.get(key);
    if (!scenario) {
      const v = Float64Array.from(this.varying, (i) =>
        u[i] === this.lower[i]
          ? -1
          : u[i] === this.upper[i]
            ? 1
            : (u[i] - this.middle(i)) / this.halfWidths[i],
      );
      this.known.set(key, (scenario = { u, v }));
    }
    return scenario;
  }

  contains(u: Float64Array): boolean {
    if (this.members) return this.members.includes(this.fromUser(u));
    if (this.isBall) return norm(u) <= this.upper[0] * (1 + 1e-12);
    return u.every((value, i) => value >= this.lower[i] && value <= this.upper[i]);
  }

  uniform(random: Random): Scenario {
    const { dimension } = this;
    return this.nearest(
      this.isBall
        ? scale(random.direction(dimension), pow(random.uniform(), 1 / dimension))
        : random.inBox(filled(dimension, -1), filled(dimension, 1)),
    );
  }

  /** A random point of the sphere, or corner of the box: where worst cases usually lie. */
  extreme(random: Random): Scenario {
    const direction = random.direction(this.dimension);
    return this.nearest(this.isBall ? direction : direction.map(Math.sign));
  }

  private middle(i: number): number {
    return this.lower[i] / 2 + this.upper[i] / 2;
  }
}

function enclosingBox(uncertainty: Uncertainty): Float64Array[] {
  if ('lower' in uncertainty) return [uncertainty.lower, uncertainty.upper];
  if ('radius' in uncertainty)
    return [-1, 1].map((sign) => filled(uncertainty.dimension, sign * uncertainty.radius));
  return [Math.min, Math.max].map((pick) =>
    uncertainty.scenarios.reduce((side, u) => side.map((value, i) => pick(value, u[i]))),
  );
}
