// Models of the objective, the constraints and the failures, and the promise of a point under them.
import { log } from '../../../kernels/elementary.js';
import type { Prediction } from '../../../kernels/process.js';
import { transpose } from '../../../kernels/products.js';
import { type Matrix, matrixFromRows } from '../../../numerics/matrix.js';
import { square } from '../../../numerics/vector.js';
import type { Point, Sample } from '../../contract.js';
import type { Archive } from './archive.js';
import { type Features, featuresFor, unorderedFeatures } from './features.js';
import { Learner } from './learner.js';
import { logChance, logShortfall } from './odds.js';
import type { Terrain } from './terrain.js';
import { G } from './tuning.js';
import { applyWarp, constraintWarps, likeliestWarp, objectiveWarps, type Warp } from './warp.js';

/** Higher is better. */
export type Score = (points: readonly Point[]) => Float64Array;

/** Where the models look most closely, and the sample that a new point should beat. */
export interface Focus {
  readonly centre: Sample;
  readonly radius: number;
  /** The share of the model's uncertainty that counts. Near 0, its mean alone decides. */
  readonly boldness: number;
}

interface Model {
  readonly values: Matrix;
  readonly deviations: Float64Array;
  predict(features: Matrix): Prediction;
}

/** More constraints than this are modelled by the most broken ones. */
const MOST_CONSTRAINTS = 30;
const MOST_PENDING = 64;
const LEAST_VARIANCE = 1e-10;

export class Surrogate {
  private readonly learners: Record<'objective' | 'constraints' | 'failures', Learner>;

  constructor(
    private readonly terrain: Terrain,
    private readonly archive: Archive,
    private readonly capacity: number,
  ) {
    const learner = (noisy: boolean): Learner => new Learner(unorderedFeatures(terrain), noisy);
    const { noisy } = terrain.problem;
    this.learners = {
      objective: learner(noisy),
      constraints: learner(noisy),
      failures: learner(true),
    };
  }

  /** The log of the expected improvement, times the chance of a feasible and successful evaluation. */
  promise({ centre, radius, boldness }: Focus): Score {
    const { archive, terrain, learners, capacity } = this;
    const samples = archive.select(capacity, centre.x, radius, false);
    const features = featuresFor(terrain, samples);
    const pending = [...archive.pending].slice(-MOST_PENDING);
    const model = (
      learner: Learner,
      at: Sample[],
      outputs: Float64Array[],
      warps: (values: Float64Array) => Warp[],
    ): Model => fitModel(learner, features, at, pending, outputs, warps);

    const values = Float64Array.from(samples, ({ value }) => value);
    const objective = model(learners.objective, samples, [values], objectiveWarps);
    const { outputs, equalities } = constraintsAt(samples, centre);
    const constraints =
      outputs.length > 0 && model(learners.constraints, samples, outputs, constraintWarps);
    const tried = archive.sites.at(-1)?.sample.failed
      ? archive.select(capacity, centre.x, radius, true)
      : [];
    const labels = Float64Array.from(tried, ({ failed }) => (failed ? 1 : -1));
    const failures =
      labels.includes(1) &&
      model(learners.failures, tried, [labels], () => [{ anchor: 0, width: 1 }]);

    const isFeasible = centre.violation <= terrain.problem.constraintTolerance;
    const hoped = objective.predict(
      features([
        centre.x,
        ...(constraints ? [] : pending.filter((x) => terrain.distance(x, centre.x) < 2 * radius)),
      ]),
    ).means.data;
    const level = isFeasible ? Math.min(...hoped) : Math.max(...objective.values.data);

    return (points) => {
      const at = features(points);
      const { means, variances } = objective.predict(at);
      const scores = variances.map((variance, j) => {
        const deviation = boldness * deviationOf(objective, variance, 0);
        return log(deviation) + logShortfall((level - means.data[j]) / deviation);
      });
      if (constraints) addChances(scores, constraints, at, equalities, 0);
      if (failures) addChances(scores, failures, at, [false], G.failDoubt ?? 0.3);
      return scores;
    };
  }
}

function deviationOf({ deviations }: Model, variance: number, output: number): number {
  return deviations[output] * Math.sqrt(Math.max(variance, 0) + LEAST_VARIANCE);
}

/** Adds the log of the chance that each output is negative, or near zero if it is an equality. */
function addChances(
  scores: Float64Array,
  model: Model,
  at: Matrix,
  equalities: boolean[],
  doubt: number,
): void {
  const { means, variances } = model.predict(at);
  for (let j = 0; j < scores.length; j++) {
    equalities.forEach((isEquality, o) => {
      const z =
        means.data[j * means.columns + o] /
        (deviationOf(model, variances[j], o) + (isEquality ? (G.band ?? 0.003) : doubt));
      scores[j] += isEquality ? -square(z) / 2 : logChance(-z);
    });
  }
}

function constraintsAt(
  samples: Sample[],
  centre: Sample,
): { outputs: Float64Array[]; equalities: boolean[] } {
  const { length } = centre.inequalities;
  const read = (sample: Sample, k: number): number =>
    k < length ? sample.inequalities[k] : sample.equalities[k - length];
  const chosen = Array.from({ length: length + centre.equalities.length }, (_, k) => {
    const values = Float64Array.from(samples, (sample) => read(sample, k));
    return {
      values,
      isEquality: k >= length,
      breaches: values.filter((value) => k >= length || value > 0).length,
    };
  })
    .sort((a, b) => b.breaches - a.breaches)
    .slice(0, MOST_CONSTRAINTS);
  return {
    outputs: chosen.map(({ values }) => values),
    equalities: chosen.map(({ isEquality }) => isEquality),
  };
}

function fitModel(
  learner: Learner,
  features: Features,
  samples: Sample[],
  pending: Point[],
  outputs: Float64Array[],
  warpsFor: (values: Float64Array) => Warp[],
): Model {
  const places = samples.map(({ x }) => x);
  const points = features(places);
  let process = learner.factor(points);
  const warped = outputs.map((output) => {
    const warps = warpsFor(output);
    return applyWarp(output, warps[likeliestWarp(process, output, warps)]).values;
  });
  const values = transpose(matrixFromRows(warped));
  const isDue = learner.isDue(samples.length);
  if (isDue) learner.learn(points, values);
  if (isDue || pending.length > 0) process = learner.factor(features([...places, ...pending]));
  const fit = process.fit(values);
  return { values, deviations: fit.deviations, predict: (at) => process.predict(fit, at) };
}
