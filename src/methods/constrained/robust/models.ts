// Sections 6.3 and 6.4: a linear model for each generator, and the Hessian that they share.
import { solveLeastSquares } from '../../../kernels/qr.js';
import { repairSet } from '../../../models/geometry/repair.js';
import { type Ball, basisMatrix, fromCoefficients } from '../../../models/quadratic/basis.js';
import { createMatrix, type Matrix, matrixFromRows, row } from '../../../numerics/matrix.js';
import { addScaled, distance, scale, subtract } from '../../../numerics/vector.js';
import type { Steps } from '../../contract.js';
import { convexPart, highestPlane, type Plane, solveMinimaxInBall } from '../scenarios/minimax.js';
import type { Design, ScenarioRecord } from '../scenarios/record.js';
import type { Scenario } from '../scenarios/set.js';

/** How many of the latest designs, for each variable, are searched for points to use again. */
const MEMORY = 30;

/** χ of (12): the fall of the linear models' maximum over the unit ball, from Ψ = 0. */
export function stationarity(planes: readonly Plane[]): number {
  const n = planes[0].gradient.length;
  return Math.max(0, -solveMinimaxInBall(planes, createMatrix(n, n)).value);
}

/** The models in one trust region. They work in the unit ball, with values measured from Ψ. */
export class GeneratorModels {
  private readonly ball: Ball;
  private points: Design[] | undefined = undefined;

  constructor(
    private readonly record: ScenarioRecord,
    private readonly centre: Design,
    radius: number,
    private readonly level: number,
  ) {
    this.ball = { center: centre.x, radius };
  }

  /** Undefined if the function fails both at a point of the set and at its mirror image. */
  *build(generators: readonly Scenario[]): Steps<Plane[] | undefined> {
    const { record, centre, level } = this;
    const works = (design: Design): boolean => isKnown(design, generators);
    let points = this.points ?? this.poisedSet(generators);
    yield* record.cross(points, generators);
    points = this.points = points.map((design) =>
      works(design) ? design : record.designAt(addScaled(scale(centre.x, 2), -1, design.x)),
    );
    yield* record.cross(points, generators);
    if (!points.every(works)) return undefined;

    const moves = matrixFromRows(points.map((design) => this.moveTo(design)));
    return generators.map((scenario) => {
      const base = centre.valueIn(scenario);
      const changes = Float64Array.from(points, (design) => design.valueIn(scenario) - base);
      return { value: base - level, gradient: solveLeastSquares(moves, changes) };
    });
  }

  /** (25). Its right side is zero on the models' own points, so it takes all within 2Δ. */
  fitHessian(generators: readonly Scenario[], planes: readonly Plane[]): Matrix {
    const n = this.centre.x.length;
    const near = this.knownWithin(2 * this.ball.radius, generators);
    if (near.length <= n) return createMatrix(n, n);
    const basis = basisMatrix(
      near.map(({ x }) => x),
      this.ball,
    );
    const excess = Float64Array.from(near, (design, i) => {
      row(basis, i).fill(0, 0, n + 1);
      const highest = Math.max(...generators.map((scenario) => design.valueIn(scenario)));
      return highest - this.level - highestPlane(planes, this.moveTo(design));
    });
    const coefficients = solveLeastSquares(basis, excess, 1e-8);
    return convexPart(fromCoefficients(coefficients, { ...this.ball, radius: 1 }).hessian);
  }

  /** n points that are poised with the centre, evaluated already wherever possible. */
  private poisedSet(generators: readonly Scenario[]): Design[] {
    const known = this.knownWithin(2 * this.ball.radius, generators).map(({ x }) => x);
    const { points } = repairSet([this.centre.x, ...known], this.ball, { degree: 1 });
    return points.slice(1).map((x) => this.record.designAt(x));
  }

  private knownWithin(radius: number, generators: readonly Scenario[]): Design[] {
    const { centre } = this;
    return this.record.designs
      .slice(-MEMORY * (centre.x.length + 1))
      .filter((y) => y !== centre && distance(y.x, centre.x) <= radius && isKnown(y, generators));
  }

  private moveTo({ x }: Design): Float64Array {
    return scale(subtract(x, this.centre.x), 1 / this.ball.radius);
  }
}

function isKnown(design: Design, scenarios: readonly Scenario[]): boolean {
  return scenarios.every((scenario) => design.valueIn(scenario) < Infinity);
}
