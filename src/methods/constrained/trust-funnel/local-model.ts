// The models about the iterate, and the subproblems on them. With equalities alone they are the
// paper's. Bounds and inequalities turn its null space into a polyhedron.
import { solveBallInPolyhedron } from '../../../kernels/ball-in-polyhedron.js';
import {
  multiplyTransposedVector,
  multiplyVector,
  weightedGram,
} from '../../../kernels/products.js';
import {
  projectOntoPolyhedron,
  type Rows,
  solveQuadraticProgram,
} from '../../../kernels/quadratic-program.js';
import type { Quadratic } from '../../../models/quadratic/quadratic.js';
import { copyMatrix, type Matrix, matrixFromRows, row } from '../../../numerics/matrix.js';
import {
  add,
  addScaled,
  clampToBox,
  maxNorm,
  norm,
  scale,
  subtract,
} from '../../../numerics/vector.js';
import type { Domain } from '../../contract.js';
import type { Outputs } from './outputs.js';

/** Gauss–Newton rounds of the normal step. One is exact unless the broken inequalities change. */
const NORMAL_ROUNDS = 4;
/** Added to JᵀJ, relative to its size, so that the shortest of equally good steps wins. */
const RIDGE = 1e-13;

export interface Projection {
  /** π = ‖g + Jᵀμ‖ */
  readonly slope: number;
  readonly multipliers: Float64Array;
}

export class LocalModel {
  readonly objective: Quadratic;
  /** ‖c‖ and θ at the iterate. */
  readonly breach: number;
  readonly infeasibility: number;
  readonly origin: Float64Array;
  private readonly constraints: readonly Quadratic[];
  private readonly values: Float64Array;
  private readonly jacobian: Matrix;
  /** The bounds, as limits on a step. */
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;

  constructor(
    [objective, ...constraints]: readonly Quadratic[],
    private readonly outputs: Outputs,
    { dimension, lower, upper }: Domain,
  ) {
    this.objective = objective;
    this.constraints = constraints;
    this.origin = new Float64Array(dimension);
    this.values = Float64Array.from(constraints, ({ constant }) => constant);
    this.jacobian = matrixFromRows(
      constraints.map(({ gradient }) => gradient),
      dimension,
    );
    this.infeasibility = outputs.infeasibility(this.values);
    this.breach = norm(outputs.breaches(this.values));
    this.lower = subtract(lower, objective.center);
    this.upper = subtract(upper, objective.center);
  }

  /** δᶜ, the fall in θ that the linearised constraints predict. */
  feasibilityGain(step: Float64Array): number {
    return this.infeasibility - this.outputs.infeasibility(this.linearised(step));
  }

  /** The slope of ‖c‖ within the bounds, which vanishes at an infeasible stationary point. */
  breachSlope(): number {
    const gradient = multiplyTransposedVector(this.jacobian, this.outputs.breaches(this.values));
    return norm(clampToBox(scale(gradient, -1 / this.breach), this.lower, this.upper));
  }

  /** (3.11) */
  lagrangian(multipliers: Float64Array): Quadratic {
    const hessian = copyMatrix(this.objective.hessian);
    this.constraints.forEach((model, i) =>
      addScaled(hessian.data, multipliers[i], model.hessian.data, hessian.data),
    );
    return { ...this.objective, center: this.origin, hessian };
  }

  /** (3.5): the least ‖c + Jn‖ in a ball. */
  normalStep(radius: number): Float64Array {
    const { jacobian, outputs, origin } = this;
    const met = this.rows(scale(this.values, -1));
    const shortest = projectOntoPolyhedron(origin, met, this.lower, this.upper);
    if (shortest && norm(shortest) <= radius) return shortest;

    const walls = this.unitRows(undefined, radius);
    let step = shortest ? scale(shortest, radius / norm(shortest)) : origin;
    for (let round = 0; round < NORMAL_ROUNDS; round++) {
      const counts = this.linearised(step).map((c, i) => Number(i < outputs.equalities || c > 0));
      const hessian = weightedGram(jacobian, counts);
      const ridge = RIDGE * maxNorm(hessian.data);
      for (let i = 0; i < origin.length; i++) row(hessian, i)[i] += ridge;
      const counted = this.values.map((c, i) => counts[i] * c);
      const gradient = multiplyTransposedVector(jacobian, counted);
      const goal = solveBallInPolyhedron(gradient, hessian, radius, walls, step).step;
      const gain = this.feasibilityGain(step);
      const next = [1, 1 / 2, 1 / 8, 1 / 64]
        .map((share) => addScaled(step, share, subtract(goal, step)))
        .find((candidate) => this.feasibilityGain(candidate) > gain);
      if (!next) break;
      step = next;
    }
    return step;
  }

  /** (3.21): projects −g onto the tangent steps from `normal`. */
  project(gradient: Float64Array, normal: Float64Array): Projection {
    const { x, multipliers } = solveQuadraticProgram({
      gradient,
      constraints: this.rows(this.slack(normal)),
      lower: subtract(this.lower, normal).map((limit) => Math.min(0, limit)),
      upper: subtract(this.upper, normal).map((limit) => Math.max(0, limit)),
    });
    return { slope: norm(x), multipliers };
  }

  /** (3.20): the whole step n + t that minimises the Lagrangian's model in a ball. */
  withTangent(
    { gradient, hessian }: Quadratic,
    normal: Float64Array,
    radius: number,
  ): Float64Array {
    const limits = add(multiplyVector(this.jacobian, normal), this.slack(normal));
    const rows = this.unitRows(this.rows(limits), radius);
    return solveBallInPolyhedron(gradient, hessian, radius, rows, normal).step;
  }

  private linearised(step: Float64Array): Float64Array {
    return add(this.values, multiplyVector(this.jacobian, step));
  }

  /** How far a tangent step may raise each constraint: only up to 0, and an equality not at all. */
  private slack(normal: Float64Array): Float64Array {
    const { equalities } = this.outputs;
    return this.linearised(normal).map((c, i) => (i < equalities ? 0 : Math.max(0, -c)));
  }

  /** J·s equals its limit for an equality, and is at most that for an inequality. */
  private rows(upper: Float64Array): Rows {
    const lower = upper.map((limit, i) => (i < this.outputs.equalities ? limit : -Infinity));
    return { matrix: this.jacobian, lower, upper };
  }

  /** The rows and the bounds that reach into the ball, with normals of unit length. */
  private unitRows(rows: Rows | undefined, radius: number): Rows {
    const normals: Float64Array[] = [];
    const [lower, upper]: number[][] = [[], []];
    const consider = (normal: Float64Array, low: number, high: number): void => {
      const length = norm(normal);
      if (!(length > 0 && Math.min(-low, high) < radius * length)) return;
      normals.push(scale(normal, 1 / length));
      lower.push(low / length);
      upper.push(high / length);
    };
    rows?.upper.forEach((limit, i) => consider(row(rows.matrix, i), rows.lower[i], limit));
    this.lower.forEach((limit, i) =>
      consider(this.origin.slice().fill(1, i, i + 1), limit, this.upper[i]),
    );
    return {
      matrix: matrixFromRows(normals, this.origin.length),
      lower: Float64Array.from(lower),
      upper: Float64Array.from(upper),
    };
  }
}
