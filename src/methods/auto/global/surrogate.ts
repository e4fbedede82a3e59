// Models of the objective, the constraints and the failures, and the promise of a point under them.
import { log } from '../../../kernels/elementary.js';
import type { Matrix } from '../../../numerics/matrix.js';
import { square } from '../../../numerics/vector.js';
import type { Point, Sample } from '../../contract.js';
import type { Archive } from './archive.js';
import { featuresFor, unorderedFeatures } from './features.js';
import { Learner } from './learner.js';
import { type Data, fitModel, type Model } from './model.js';
import { logChance, logShortfall } from './odds.js';
import type { Score } from './seek.js';
import type { Terrain } from './terrain.js';
import { constraintWarps, objectiveWarps } from './warp.js';

/** What to ask of the models. */
export interface Focus {
  /** The sample to beat. The models are most detailed within `radius` of it. */
  readonly centre: Sample;
  readonly radius: number;
  /** The least gain that counts, as a share of the range of the warped values. */
  readonly margin?: number;
}

/** Outputs that must be negative, or zero where `isEquality`, give or take `slack`. */
interface Conditions extends Data {
  readonly isEquality: readonly boolean[];
  readonly slack: number;
}

/** Of more constraints than this, those most often broken are modelled. */
const MOST_CONSTRAINTS = 30;
const MOST_PENDING = 64;
/** In warped units: how near zero an equality should come, and how blurred the edge of failure is. */
const EQUALITY_SLACK = 0.003;
const FAILURE_SLACK = 0.3;
/** The standard deviations that a smoothed value is charged. */
const CAUTION = 0.5;

export class Surrogate {
  private readonly objective: Learner;
  private readonly constraints: Learner;
  private readonly failures: Learner;

  /** A model rests on at most `capacity` samples. */
  constructor(
    private readonly terrain: Terrain,
    private readonly archive: Archive,
    private readonly capacity: number,
  ) {
    const unordered = unorderedFeatures(terrain);
    this.objective = new Learner(unordered, archive.isNoisy);
    this.constraints = new Learner(unordered, archive.isNoisy);
    this.failures = new Learner(unordered, true);
  }

  /** The log of the expected improvement times the chance of a feasible, successful evaluation. */
  promise({ centre, radius, margin = 0 }: Focus): Score {
    const { archive, terrain, capacity } = this;
    const samples = archive.select(capacity, centre.x, radius, false);
    const features = featuresFor(terrain, samples);
    const pending = [...archive.pending].slice(-MOST_PENDING);
    const tried = archive.hasFailures ? archive.select(capacity, centre.x, radius, true) : [];
    // Nothing is to be learnt where evaluations fail, so the ignorance there must not attract.
    const barren = [...pending, ...tried.filter(({ failed }) => failed).map(({ x }) => x)];
    const objective = fitModel(this.objective, features, valuesAt(samples, archive), barren);
    const demands = [
      { learner: this.constraints, conditions: constraintsAt(samples), blind: barren },
      { learner: this.failures, conditions: failuresAt(tried), blind: pending },
    ]
      .filter(({ conditions }) => conditions.outputs.length > 0)
      .map(({ learner, conditions, blind }) => ({
        conditions,
        model: fitModel(learner, features, conditions, blind),
      }));

    // Trials that are out nearby may already hold the gain. Until a point is feasible, any value will do.
    const rivals =
      demands.length > 0 ? [] : pending.filter((x) => terrain.distance(x, centre.x) < 2 * radius);
    const level = archive.isFeasible(centre)
      ? Math.min(...objective.predict(features([centre.x, ...rivals])).means.data) - margin
      : Math.max(...objective.warped[0].values);

    return (points: readonly Point[]) => {
      const at = features(points);
      const { means, variances } = objective.predict(at);
      const scores = variances.map((variance, j) => {
        const deviation = objective.deviation(variance, 0);
        return log(deviation) + logShortfall((level - means.data[j]) / deviation);
      });
      for (const { conditions, model } of demands) addChances(scores, at, conditions, model);
      return scores;
    };
  }

  /** The objective at each point, with the noise smoothed away and the uncertainty added. */
  smooth(points: readonly Point[], centre: Sample, radius: number): Float64Array {
    const samples = this.archive.select(this.capacity, centre.x, radius, false);
    const features = featuresFor(this.terrain, samples);
    const model = fitModel(this.objective, features, valuesAt(samples, this.archive), []);
    const { means, variances } = model.predict(features(points));
    return variances.map((variance, j) =>
      model.warped[0].restore(means.data[j] + CAUTION * model.deviation(variance, 0)),
    );
  }
}

function valuesAt(samples: readonly Sample[], { noise }: Archive): Data {
  return {
    samples,
    outputs: [Float64Array.from(samples, ({ value }) => value)],
    warpsFor: (values) => objectiveWarps(values, noise),
  };
}

function addChances(
  scores: Float64Array,
  at: Matrix,
  { isEquality, slack }: Conditions,
  model: Model,
): void {
  const { means, variances } = model.predict(at);
  for (let j = 0; j < scores.length; j++) {
    for (let o = 0; o < means.columns; o++) {
      const deviation = model.deviation(variances[j], o) + (isEquality[o] ? EQUALITY_SLACK : slack);
      const z = means.data[j * means.columns + o] / deviation;
      scores[j] += isEquality[o] ? -square(z) / 2 : logChance(-z);
    }
  }
}

function constraintsAt(samples: readonly Sample[]): Conditions {
  const chosen = (['equalities', 'inequalities'] as const)
    .flatMap((kind) =>
      Array.from(samples[0][kind], (_, k) => {
        const values = Float64Array.from(samples, (sample) => sample[kind][k]);
        const isEquality = kind === 'equalities';
        return { values, isEquality, breaches: values.filter((v) => isEquality || v > 0).length };
      }),
    )
    .sort((a, b) => b.breaches - a.breaches)
    .slice(0, MOST_CONSTRAINTS);
  return {
    samples,
    outputs: chosen.map(({ values }) => values),
    isEquality: chosen.map(({ isEquality }) => isEquality),
    warpsFor: constraintWarps,
    slack: 0,
  };
}

/** The nugget that this model learns tells scattered failures from a failing region. */
function failuresAt(samples: readonly Sample[]): Conditions {
  const labels = Float64Array.from(samples, ({ failed }) => (failed ? 1 : -1));
  return {
    samples,
    outputs: labels.includes(1) ? [labels] : [],
    isEquality: [false],
    warpsFor: () => [{ anchor: 0, width: 1 }],
    slack: FAILURE_SLACK,
  };
}
