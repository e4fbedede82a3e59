import type { Request, Sample, Steps } from '../contract.js';

/** One request as a batch of its own: `const sample = yield* evaluate(x)`. */
export function* evaluate(request: Request): Steps<Sample> {
  return (yield [request])[0];
}

type Ranked = Pick<Sample, 'value' | 'violation'>;

/** The engine's order: feasible first, then least violation, then least value. */
export function isBetter(sample: Ranked, other: Ranked, constraintTolerance: number = 0): boolean {
  const isTied =
    sample.violation === other.violation ||
    Math.max(sample.violation, other.violation) <= constraintTolerance;
  return isTied ? sample.value < other.value : sample.violation < other.violation;
}

/** The first of the best, from a list that is not empty. It has failed only if all have. */
export function bestOf(samples: readonly Sample[], constraintTolerance: number = 0): Sample {
  return samples.reduce((best, sample) =>
    isBetter(sample, best, constraintTolerance) ? sample : best,
  );
}
