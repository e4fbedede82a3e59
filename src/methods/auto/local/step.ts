// The step: sequential quadratic programming on the models, inside the trust region.
import { solveBallInPolyhedron } from '../../../kernels/ball-in-polyhedron.js';
import { multiplyByTransposed, multiplyVector, weightedGram } from '../../../kernels/products.js';
import { projectOntoPolyhedron } from '../../../kernels/quadratic-program.js';
import { solveBallProblem } from '../../../kernels/trust-region.js';
import type { TaylorModel } from '../../../models/taylor/taylor-model.js';
import { column, type Matrix, matrixFromRows } from '../../../numerics/matrix.js';
import {
  add,
  addScaled,
  clamp,
  distance,
  dot,
  norm,
  scale,
  square,
  subtract,
} from '../../../numerics/vector.js';
import type { Merit } from './merit.js';
import type { Outputs } from './outputs.js';
import { type Row, stack, unitRow } from './rows.js';
import { T } from './tuning.js';

export interface StepProblem {
  readonly model: TaylorModel;
  readonly outputs: Outputs;
  readonly merit: Merit;
  /** Constraints that every step must meet. */
  readonly walls: readonly Row[];
  /** How far inside each inequality to aim. */
  readonly margins: Float64Array;
  readonly iterations: number;
}

export interface Step {
  readonly z: Float64Array;
  /** The outputs that the models predict there. */
  readonly values: Float64Array;
  /** The Lagrangian's Hessian at the centre, and the length of its gradient. */
  readonly hessian: Matrix;
  readonly slope: number;
}

interface Candidate {
  readonly z: Float64Array;
  readonly values: Float64Array;
}

export function computeStep(problem: StepProblem, radius: number, regionRadius: number): Step {
  const { model, outputs, merit } = problem;
  const origin = { z: new Float64Array(model.points.columns), values: model.base };
  const candidateAt = (z: Float64Array): Candidate => ({ z, values: model.valuesAt(z) });
  const first = solveSubproblem(problem, origin, true, radius);
  let best: Candidate = origin;
  const descend = (from: Candidate, to: Candidate): void => {
    for (let tries = 0; tries < 6; tries++) {
      if (merit.of(to.values) < merit.of(from.values)) return void (best = to);
      to = candidateAt(addScaled(from.z, 0.5, subtract(to.z, from.z)));
    }
  };

  if (outputs.constraints === 0) {
    descend(origin, candidateAt(first.z));
    for (
      let k = 1, previous: Candidate = origin;
      k < problem.iterations && distance(best.z, previous.z) > (T.innerTol ?? 0.01) * norm(best.z);
      k++
    ) {
      previous = best;
      descend(best, candidateAt(solveSubproblem(problem, best, false, radius).z));
    }
  } else {
    // Full steps, judged only at the end: a line search would creep along curved constraints.
    const candidates = [candidateAt(first.z)];
    merit.multipliers = first.multipliers;
    for (
      let last = candidates[0], moved = 1;
      candidates.length < problem.iterations && moved > 1e-6;
    ) {
      const { z, multipliers } = solveSubproblem(problem, last, false, radius);
      merit.multipliers = multipliers;
      moved = distance(z, last.z) / norm(z);
      candidates.push((last = candidateAt(z)));
    }
    merit.adjustPenalty(
      Math.max(
        penaltyNeeded(problem, candidates),
        ((T.penaltyFloor ?? 0.1) * first.objectiveSlope) / regionRadius,
      ),
    );
    const withMargins = ({ values }: Candidate): number =>
      merit.of(values.map((value, o) => value + (problem.margins[o - 1] ?? 0)));
    const winner = candidates.reduce((a, b) => (withMargins(b) < withMargins(a) ? b : a));
    descend(origin, winner);
  }
  return { ...best, hessian: first.hessian, slope: first.slope };
}

/** The penalty at which the most nearly feasible candidate is a clear gain. */
function penaltyNeeded(
  { model, outputs, merit }: StepProblem,
  candidates: readonly Candidate[],
): number {
  const { values } = candidates.reduce((a, b) =>
    merit.infeasibility(b.values) <= merit.infeasibility(a.values) ? b : a,
  );
  const approach = merit.infeasibility(model.base) - merit.infeasibility(values);
  const cost = outputs.objective(values) - outputs.objective(model.base);
  return approach > 0 && cost > 0 ? ((T.penaltyNeed ?? 2) * cost) / approach : 0;
}

interface Subproblem {
  readonly z: Float64Array;
  readonly multipliers: Float64Array;
  readonly hessian: Matrix;
  readonly slope: number;
  readonly objectiveSlope: number;
}

/** Minimises the Lagrangian's expansion about a point, under the constraints linearised there. */
function solveSubproblem(
  problem: StepProblem,
  { z, values }: Candidate,
  atCentre: boolean,
  radius: number,
): Subproblem {
  const { model, outputs, merit, walls } = problem;
  const gradients = model.gradientsAt(atCentre ? undefined : z);
  const weights = values.map((value, o) =>
    o === 0 ? 1 : o < outputs.firstResidual ? 0 : 2 * value,
  );
  const gradient = multiplyVector(gradients, weights);
  weights.set(merit.multipliers, 1);
  if (outputs.hasResiduals)
    for (let o = outputs.firstResidual; o < outputs.count; o++)
      weights[o] *= atCentre ? (T.second0 ?? 1) : (T.second ?? 1);
  const hessian = model.hessianAt(weights, atCentre ? undefined : z);
  if (outputs.hasResiduals) {
    const ofResiduals = {
      ...gradients,
      data: gradients.data.map((entry, k) =>
        k % outputs.count < outputs.firstResidual ? 0 : entry,
      ),
    };
    addScaled(hessian.data, 2, multiplyByTransposed(ofResiduals, ofResiduals).data, hessian.data);
  }
  const shifted = atCentre ? gradient : subtract(gradient, multiplyVector(hessian, z));
  const objectiveSlope = norm(gradient);
  if (walls.length + outputs.constraints === 0) {
    return {
      z: solveBallProblem(shifted, hessian, radius).step,
      multipliers: merit.multipliers,
      hessian,
      slope: objectiveSlope,
      objectiveSlope,
    };
  }

  const linearised = Array.from(merit.scales, (_, k) => {
    const normal = column(gradients, 1 + k);
    const limit = dot(normal, z) - values[1 + k] - (problem.margins[k] ?? 0);
    return unitRow(normal, k < outputs.inequalities ? -Infinity : limit, limit);
  });
  const inside = approachFeasibility(
    linearised,
    walls,
    merit.scales,
    (T.normalShare ?? 0.8) * radius,
    z.length,
  );
  const rows = [...linearised.map((constraint) => relaxed(constraint, inside)), ...walls];
  const { step, multipliers } = solveBallInPolyhedron(
    shifted,
    hessian,
    radius,
    stack(rows, z.length),
    inside,
  );
  const residual = rows.reduce<Float64Array>(
    (sum, { normal }, i) => addScaled(sum, multipliers[i], normal, sum),
    gradient.slice(),
  );
  return {
    z: step,
    multipliers: merit.scales.map((_, k) =>
      rows[k].length > 0 ? multipliers[k] / rows[k].length : 0,
    ),
    hessian,
    slope: Math.min(objectiveSlope, norm(residual)),
    objectiveSlope,
  };
}

/** The constraint, loosened just enough to hold at z. */
function relaxed(constraint: Row, z: Float64Array): Row {
  const value = dot(constraint.normal, z);
  return constraint.lower === constraint.upper
    ? { ...constraint, lower: value, upper: value }
    : { ...constraint, upper: Math.max(constraint.upper, value) };
}

/** The normal step: the shortest that meets the constraints, or else the least-squares breach in the ball. */
function approachFeasibility(
  constraints: readonly Row[],
  walls: readonly Row[],
  scales: Float64Array,
  radius: number,
  dimension: number,
): Float64Array {
  let z: Float64Array = new Float64Array(dimension);
  const breachesAt = (point: Float64Array): number[] =>
    constraints.map(({ normal, lower, upper, length }, k) => {
      const value = dot(normal, point);
      return ((value - clamp(value, lower, upper)) * length) / scales[k];
    });
  const total = (point: Float64Array): number =>
    breachesAt(point).reduce((sum, breach) => sum + square(breach), 0);
  if (total(z) === 0) return z;
  const nearest = projectOntoPolyhedron(z, stack([...constraints, ...walls], dimension));
  if (nearest && norm(nearest) <= radius) return nearest;
  if (nearest) z = scale(nearest, radius / norm(nearest));

  for (let round = 0; round < 4; round++) {
    const breaches = breachesAt(z);
    const slopes = constraints.map(({ normal, length, lower, upper }, k) =>
      scale(normal, breaches[k] !== 0 || lower === upper ? length / scales[k] : 0),
    );
    const hessian = weightedGram(matrixFromRows(slopes));
    const gradient = slopes.reduce<Float64Array>(
      (sum, slope, k) => addScaled(sum, breaches[k], slope, sum),
      scale(multiplyVector(hessian, z), -1),
    );
    const move = subtract(
      solveBallInPolyhedron(gradient, hessian, radius, stack(walls, dimension), z).step,
      z,
    );
    const before = total(z);
    for (let tries = 0; tries < 8 && total(add(z, move)) >= before; tries++) scale(move, 0.5, move);
    if (!(total(add(z, move)) < (1 - 1e-9) * before)) break;
    z = add(z, move);
  }
  return z;
}
