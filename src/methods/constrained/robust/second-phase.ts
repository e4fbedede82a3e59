// Phase 2: evaluates a design in the scenarios Ωᵏ, by one of the strategies of Section 7.2.
import { nullSpace } from '../../../kernels/qr.js';
import { radialBasis } from '../../../models/rbf/basis.js';
import { solveRbf } from '../../../models/rbf/system.js';
import { matrixFromRows, row } from '../../../numerics/matrix.js';
import { distance, dot, filled, maxNorm, scale, subtract } from '../../../numerics/vector.js';
import { checkNumbers, invalidOption } from '../../../validation/values.js';
import type { Problem, Steps } from '../../contract.js';
import { minimizeSmooth } from '../../shared/minimize-smooth.js';
import type { Design, Observation, ScenarioRecord } from '../scenarios/record.js';
import type { Scenario, ScenarioSet } from '../scenarios/set.js';
import type { RobustOptions } from './options.js';

/** Scenarios nearer than this count as one, in the model and for its maximiser. */
const SAME = 1e-4;
/** The relative pivot below which scenarios are affinely dependent. */
const DEPENDENT = 1e-3;
/** Keeps the Gaussian's matrix regular when scenarios crowd together. */
const RIDGE = 1e-10;

export function* searchScenarios(
  problem: Problem,
  record: ScenarioRecord,
  design: Design,
  options: RobustOptions,
): Steps<void> {
  const { set } = record;
  const { random } = problem;
  const { worstScenario, secondPhase } = options;
  const count =
    Math.ceil(options.samplesPerComponent * set.dimension) || Number(secondPhase !== 'rbf');
  const draw = (): Scenario[] =>
    Array.from({ length: count }, () =>
      secondPhase === 'uniform' ? set.uniform(random) : set.extreme(random),
    );
  const measure = (scenarios: readonly Scenario[]): Steps<void> =>
    record.cross([design], scenarios);

  if (worstScenario) {
    const u = worstScenario(problem.user.toPoint(design.x));
    return yield* measure([checkScenario('The result of methodOptions.worstScenario', u, set)]);
  }
  if (set.members) return yield* measure(set.members);
  if (secondPhase !== 'rbf') return yield* measure(draw());

  // The theory needs Ωᵏ to fill the set, which a model that only refines one peak would never do.
  yield* measure([...draw(), ...affineCompletion(design.successes, set)]);
  const peak = modelPeak(design.successes, set);
  const isNew = peak && [...design.outcomes.keys()].every(({ v }) => distance(v, peak.v) > SAME);
  yield* measure([isNew ? peak : set.uniform(random)]);
}

export function checkScenario(name: string, value: unknown, set: ScenarioSet): Scenario {
  const u = Float64Array.from(checkNumbers(name, value, {}, set.userDimension));
  if (set.contains(u)) return set.fromUser(u);
  throw invalidOption(`${name} is [${u.join(', ')}], which is outside the uncertainty set.`);
}

/** Scenarios that bring those known to m + 1 affinely independent ones. */
function affineCompletion(known: readonly Observation[], set: ScenarioSet): Scenario[] {
  const base = known[0].scenario.v;
  const moves = matrixFromRows(known.map(({ scenario }) => subtract(scenario.v, base)));
  const missing = nullSpace(moves, DEPENDENT);
  // Along the line through the centre, the end farther from the others' plane.
  return Array.from({ length: missing.rows }, (_, i) => {
    const direction = row(missing, i);
    return set.nearest(scale(direction, dot(direction, base) > 0 ? -1 : 1));
  });
}

/** The local maximum of a Gaussian model with a linear tail, from the worst scenario known. */
function modelPeak(known: readonly Observation[], set: ScenarioSet): Scenario | undefined {
  const apart: Observation[] = [];
  for (const next of [...known].sort((a, b) => b.sample.value - a.sample.value)) {
    if (apart.every(({ scenario }) => distance(scenario.v, next.scenario.v) > SAME))
      apart.push(next);
  }
  const depths = Float64Array.from(apart, ({ sample }) => apart[0].sample.value - sample.value);
  const model = solveRbf(
    matrixFromRows(apart.map(({ scenario }) => scenario.v)),
    scale(depths, 1 / (maxNorm(depths) || 1)),
    radialBasis('gaussian', { tail: 'linear' }),
    RIDGE,
  );
  if (!model) return undefined;
  const [lower, centre, upper] = [-1, 0, 1].map((value) => filled(set.dimension, value));
  const region = { lower, upper, ...(set.isBall && { ball: { centre, radius: 1 } }) };
  const start = set.project(apart[0].scenario.v);
  return set.nearest(minimizeSmooth((v, gradient) => model.value(v, gradient), start, region).x);
}
