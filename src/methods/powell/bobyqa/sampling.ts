// The points that BOBYQA evaluates in batches: its first ones, and those of RESCUE.
import type { BobyqaModel } from '../../../kernels/bobyqa.js';
import type { Steps } from '../../contract.js';
import { fillFailures, MOST_PULLS, PULL } from '../failures.js';

/** Section 2. Points beyond the first 2n + 1 wait for those, whose values choose their signs. */
export function* sampleStencil(model: BobyqaModel): Steps<void> {
  const values = new Float64Array(model.count).fill(NaN);
  const onAxes = values.subarray(0, 2 * model.dimension + 1);
  yield* evaluateMissing(model, onAxes);
  for (let pulls = 0; pulls < MOST_PULLS && onAxes.includes(Infinity); pulls++) {
    model.pullIn(onAxes, PULL);
    yield* evaluateMissing(model, onAxes);
  }
  if (onAxes.length < values.length) {
    model.orient(values);
    yield* evaluateMissing(model, values);
  }
  model.fit(fillFailures(values));
}

/** Section 5. */
export function* rescue(model: BobyqaModel, radius: number, leastFresh: number): Steps<void> {
  const values = model.rescue(radius, leastFresh);
  yield* evaluateMissing(model, values);
  model.fit(fillFailures(values));
}

/** Replaces each NaN by the value at the point of that index. */
function* evaluateMissing(model: BobyqaModel, values: Float64Array): Steps<void> {
  const missing: number[] = [];
  values.forEach((value, j) => Number.isNaN(value) && missing.push(j));
  const samples = yield missing.map((j) => model.point(j));
  missing.forEach((j, k) => (values[j] = samples[k].value));
}
