// The points that BOBYQA evaluates in batches: its first ones, and those of RESCUE.
import type { BobyqaModel } from '../../../kernels/bobyqa.js';
import type { Steps } from '../../contract.js';
import { fillFailures } from '../failures.js';

/** Section 2. Points beyond the first 2n + 1 wait for those, whose values choose their signs. */
export function* sampleStencil(model: BobyqaModel): Steps<void> {
  const onAxes = 2 * model.dimension + 1;
  const values = new Float64Array(model.count).fill(NaN);
  if (model.count > onAxes) {
    yield* evaluateMissing(model, values.subarray(0, onAxes));
    model.orient(values);
  }
  yield* evaluateMissing(model, values);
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
