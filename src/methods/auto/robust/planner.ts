// The robust problem on the models, solved by outer approximation at no cost in evaluations.
import { createMatrix, type Matrix } from '../../../numerics/matrix.js';
import {
  addScaled,
  dot,
  filled,
  maxDistance,
  maxNorm,
  scale,
  square,
  subtract,
  sum,
} from '../../../numerics/vector.js';
import {
  convexPart,
  highestPlane,
  type Limits,
  type Plane,
  solveMinimax,
} from '../../constrained/scenarios/minimax.js';
import { type Gauge, type Standing, standingOf } from './gauge.js';
import type { Cut, Piece } from './piece.js';
import type { Prediction } from './predictions.js';

/** What the models expect after a step. */
export interface Forecast extends Standing {
  readonly step: Float64Array;
  /** Highest first. */
  readonly predictions: readonly Prediction[];
  /** The multipliers of the cuts that held the step back. */
  readonly weights: ReadonlyMap<Cut, number>;
}

/** The share of the region that may be spent on feasibility alone. */
const NORMAL_SHARE = 0.8;
const ROUNDS = 10;
const BACKTRACKS = 2;
/** As a share of the value's variation. */
const LEAST_PENALTY = 0.01;

export class Planner {
  /** At the centre. */
  readonly here: Forecast;

  constructor(
    private readonly pieces: readonly Piece[],
    private readonly climb: (step: Float64Array) => void,
    private readonly gauge: Gauge,
    private readonly limits: Limits,
    private readonly radius: number,
  ) {
    this.here = this.forecast(new Float64Array(limits.lower.length), new Map());
  }

  /** How much the worst scenario's value varies over one step and over the set. */
  get variation(): number {
    return this.pieces[0].variation;
  }

  /** The best step, by sequential quadratic programs that each add the latest worst scenarios. */
  plan(): Forecast {
    const { gauge, here } = this;
    const forecasts: Forecast[] = [];
    for (let last = here; forecasts.length < ROUNDS;) {
      const next = this.improve(last);
      forecasts.push(next);
      if (maxDistance(next.step, last.step) <= 1e-3 * maxNorm(next.step)) break;
      last = next;
    }
    this.adjustPenalty(forecasts);
    let best = forecasts.reduce((a, b) => (gauge.merit(b) <= gauge.merit(a) ? b : a));
    for (let k = 0; k < BACKTRACKS && gauge.merit(best) > gauge.merit(here); k++)
      best = this.forecast(scale(best.step, 0.4), best.weights);
    return best;
  }

  /** High enough that the multipliers are covered, and that the most feasible step is a gain. */
  private adjustPenalty(forecasts: readonly Forecast[]): void {
    const { gauge, here } = this;
    const safest = forecasts.reduce((a, b) => (b.breach <= a.breach ? b : a));
    const pull = sum([...safest.weights].map(([cut, weight]) => (cut.piece.output ? weight : 0)));
    const approach = here.breach - safest.breach;
    const needed = approach > gauge.tolerance / 100 ? (safest.value - here.value) / approach : 0;
    gauge.penalty =
      Math.max(2 * pull, 2 * needed, gauge.penalty / 2, LEAST_PENALTY * this.variation) || 1;
  }

  private forecast(step: Float64Array, weights: ReadonlyMap<Cut, number>): Forecast {
    this.climb(step);
    const predictions = this.pieces
      .flatMap((piece) =>
        piece.planesAt(step).map(({ value }, i) => ({ cut: piece.cuts[i], value })),
      )
      .sort((a, b) => b.value - a.value);
    const tops = filled(this.gauge.count, -Infinity);
    for (const { cut, value } of predictions)
      tops[cut.piece.output] = Math.max(tops[cut.piece.output], value);
    return { ...standingOf(tops), step, predictions, weights };
  }

  /** One quadratic program about the last step, in units of the radius. */
  private improve(last: Forecast): Forecast {
    const { radius, limits } = this;
    const from = scale(last.step, 1 / radius);
    const [values, constraints] = [true, false].map((isValue) => {
      const pieces = this.pieces.filter(({ output }) => (output === 0) === isValue);
      const planes = pieces.flatMap((piece) => piece.planesAt(last.step));
      return {
        cuts: pieces.flatMap(({ cuts }) => cuts),
        planes: planes.map(({ value, gradient }) => ({ value, gradient: scale(gradient, radius) })),
      };
    });
    const allowed = this.leastBreach(constraints.planes, from);
    const walls = constraints.planes.map(({ value, gradient }) => ({
      value: value - allowed,
      gradient,
    }));
    const region = shifted(limits, from, 1);
    const solution = solveMinimax(values.planes, this.hessian(last), {
      ...region,
      walls: [...walls, ...region.walls],
    });
    if (!solution) return last;
    const weights = [...values.cuts, ...constraints.cuts]
      .map((cut, j) => [cut, solution.multipliers[j]] as const)
      .filter(([, weight]) => weight > 0);
    return this.forecast(addScaled(last.step, radius, solution.step), new Map(weights));
  }

  /** The breach that the linearised constraints can be brought down to, with room to spare. */
  private leastBreach(planes: readonly Plane[], from: Float64Array): number {
    const now = highestPlane(planes);
    if (!(now > 0)) return 0;
    const flat = createMatrix(from.length, from.length);
    const step = solveMinimax(planes, flat, shifted(this.limits, from, NORMAL_SHARE))?.step;
    const least = highestPlane(planes, step);
    return least > 0 ? least + 1e-9 * Math.max(now, least) : 0;
  }

  /** Of the Lagrangian, made convex. Before there are multipliers, of the worst value. */
  private hessian({ weights, predictions }: Forecast): Matrix {
    const n = this.limits.lower.length;
    const total = createMatrix(n, n);
    const first = predictions.filter(({ cut }) => cut.piece.output === 0)[0].cut;
    for (const [cut, weight] of weights.size > 0 ? weights : [[first, 1] as const])
      addScaled(total.data, weight * square(this.radius), cut.piece.designHessian.data, total.data);
    return convexPart(total);
  }
}

/** The limits, with the box shrunk to `share`, as seen from a step within them. */
function shifted({ walls, lower, upper }: Limits, from: Float64Array, share: number): Limits {
  return {
    walls: walls.map(({ value, gradient }) => ({ value: value + dot(gradient, from), gradient })),
    lower: subtract(
      lower.map((side) => Math.max(side, -share)),
      from,
    ),
    upper: subtract(
      upper.map((side) => Math.min(side, share)),
      from,
    ),
  };
}
