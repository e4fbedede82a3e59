// An interpolation model needs a moderate number at every point, even where the objective has none.
import { median } from '../../numerics/vector.js';
import type { Sample } from '../contract.js';

const MOST_RETRIES = 3;
const RETREAT = 0.6;
/** A rise this many times the usual is taken for a penalty, such as `return 1e20`. */
const PENALTY = 1e8;

/** Most failures are isolated, so a failed step is tried again, shorter, before the model hears. */
export class Failures {
  /** The share of its usual length that the next step should have. */
  retreat = 1;
  private inARow = 0;

  /** Whether to ignore this sample, and try again. */
  retries(sample: Sample): boolean {
    const retries = sample.failed && this.inARow < MOST_RETRIES;
    this.inARow = retries ? this.inARow + 1 : 0;
    this.retreat = retries ? RETREAT * this.retreat : 1;
    return retries;
  }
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
