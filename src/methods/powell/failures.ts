// An interpolation model needs a moderate number at every point, even where the objective has none.
import { addScaled, median, subtract } from '../../numerics/vector.js';
import type { Point, Sample, Steps } from '../contract.js';

const MOST_RETRIES = 3;
const RETREAT = 0.6;
/** A first point that fails is tried again this much nearer the centre, up to twice. */
export const PULL = 0.3;
export const MOST_PULLS = 2;
/** A rise this many times the usual is taken for a penalty, such as `return 1e20`. */
const PENALTY = 1e8;

/** Most failures are isolated, so a failed step is tried again, shorter, before the model hears. */
export class Failures {
  /** The share of its usual length that the next step should have. */
  retreat = 1;
  /** The last point at which retrying did not help. */
  blocked: Point | undefined = undefined;
  private inARow = 0;

  /** Whether to ignore this sample, and try again. */
  retries(sample: Sample): boolean {
    const retries = sample.failed && this.inARow < MOST_RETRIES;
    if (sample.failed && !retries) this.blocked = sample.x;
    this.inARow = retries ? this.inARow + 1 : 0;
    this.retreat = retries ? RETREAT * this.retreat : 1;
    return retries;
  }

  /** Evaluates the point for a step's full length, and then for smaller shares while it fails. */
  *persist(pointFor: (share: number) => Point): Steps<Sample> {
    for (;;) {
      const [sample] = yield [pointFor(this.retreat)];
      if (!this.retries(sample)) return sample;
    }
  }
}

/** Evaluates points around a centre as one batch, and pulls in those that fail. */
export function* sampleAround(centre: Point, points: readonly Point[]): Steps<Sample[]> {
  const samples = [...(yield points)];
  for (let pulls = 0; pulls < MOST_PULLS; pulls++) {
    const failed = [...samples.keys()].filter((j) => samples[j].failed);
    if (failed.length === 0) break;
    const nearer = yield failed.map((j) => addScaled(centre, PULL, subtract(samples[j].x, centre)));
    failed.forEach((j, k) => (samples[j] = nearer[k]));
  }
  return samples;
}

/** What a model knew before a step from its best point. */
export interface Forecast {
  readonly bestValue: number;
  readonly predictedChange: number;
  values(): Float64Array;
}

/**
 * The value to interpolate after a step. A failure, or a penalty, counts as a rise as large as the
 * predicted change: enough to turn the next step away, too little to wreck the model.
 */
export function valueOfStep({ value, failed }: Sample, forecast: Forecast): number {
  const { bestValue } = forecast;
  const expected = Math.abs(forecast.predictedChange);
  const isSurprise = value - bestValue > PENALTY * expected;
  const isUnusable = failed || (isSurprise && value >= penaltyLevel(forecast.values()));
  return isUnusable ? bestValue + expected : value;
}

/** Gives each failed point of a set, and each penalty, the worst value among the others. */
export function fillFailures(values: Float64Array): Float64Array {
  const ceiling = penaltyLevel(values);
  let worst = -Infinity;
  for (const value of values) if (value < ceiling) worst = Math.max(worst, value);
  for (let j = 0; j < values.length; j++) {
    if (!(values[j] < ceiling)) values[j] = worst > -Infinity ? worst : 0;
  }
  return values;
}

/** The least value that is out of all proportion to those of a set. */
function penaltyLevel(values: Float64Array): number {
  const finite = values.filter(Number.isFinite);
  const least = finite.reduce((a, b) => Math.min(a, b), Infinity);
  const typicalRise = median(finite) - least;
  return typicalRise > 0 ? least + PENALTY * typicalRise : Infinity;
}
