// Torczon's pattern search, from chapter 4 of Jiménez Urrea's dissertation (UNICAMP, 2008).
import { factorLu } from '../../kernels/lu.js';
import { identity, matrixFromRows, row } from '../../numerics/matrix.js';
import { add, addScaled, subtract } from '../../numerics/vector.js';
import { ThalwegError } from '../../errors.js';
import { invalidOption } from '../../validation/values.js';
import type { BatchSearch, Method, Problem, Sample, Steps } from '../contract.js';
import { bestOf, evaluate } from '../shared/samples.js';
import { fromWorkingStart } from '../shared/working-start.js';
import { firstStepFrame } from './first-steps.js';
import { LARGEST_RADIUS, Resolution } from './resolution.js';

/** A full poll of this many variables has 6,560 points. */
const MOST_FOR_FULL_POLL = 8;

export interface PatternSearchOptions {
  /** One direction at a time, all 2n as a batch, or all 3ⁿ − 1 as a batch. Default `'sweep'`. */
  readonly poll: 'sweep' | 'compass' | 'full';
  /** Multiplies the step after a poll that finds nothing lower. Default 0.5. */
  readonly shrink: number;
  /** Multiplies the step after a success. Default 1. */
  readonly expand: number;
  /** n independent directions, one to a row, in units of the first steps. Default: the axes. */
  readonly basis: readonly (readonly number[])[] | undefined;
}

export const patternSearch: Method<'pattern-search', PatternSearchOptions> = {
  name: 'pattern-search',
  summary: 'Polls a fixed pattern of neighbours, and uses only the order of their values.',
  supports: ['bounds', 'local'],
  maxDimension: 1000,
  readOptions: (read) => ({
    poll: read.choice('poll', ['sweep', 'compass', 'full']) ?? 'sweep',
    shrink: read.number('shrink', { above: 0, below: 1 }) ?? 0.5,
    expand: read.number('expand', { min: 1 }) ?? 1,
    basis: read.rows('basis'),
  }),
  frame: firstStepFrame,
  check({ dimension: n }, { poll, basis }) {
    if (poll === 'full' && n > MOST_FOR_FULL_POLL) {
      throw new ThalwegError(
        'too-large',
        `A full poll has 3ⁿ − 1 points, so it takes at most ${MOST_FOR_FULL_POLL} free variables, not ${n}. Use poll: 'compass'.`,
      );
    }
    if (!basis) return;
    if (basis.length !== n || basis[0].length !== n || factorLu(matrixFromRows(basis)).singular) {
      throw invalidOption(
        `methodOptions.basis needs ${n} independent rows of ${n} numbers, one for each free variable.`,
      );
    }
  },
  search: (problem, options) => fromWorkingStart(problem, (working) => search(working, options)),
};

/** Algorithms 2 and 3. */
function* search(problem: Problem, options: PatternSearchOptions): BatchSearch {
  const resolution = new Resolution(problem);
  const directions = patternOf(problem, options);
  const explore = options.poll === 'sweep' ? sweep : pollAll;
  let best = yield* evaluate(problem.start);
  let step = 1;
  do {
    const found = yield* explore(best, directions, step);
    step = Math.min(step * (found === best ? options.shrink : options.expand), LARGEST_RADIUS);
    best = found;
  } while (step >= Math.min(1, resolution.at(best.x)));
  return resolution.stopAt(best.x);
}

/** One of each opposite pair of directions in the pattern B·C. */
function patternOf(
  { dimension, lower, upper }: Problem,
  { basis, poll }: PatternSearchOptions,
): Float64Array[] {
  const unit = identity(dimension);
  const axes = Array.from(lower, (_, i) => row(unit, i));
  const generators = basis?.map((direction) => Float64Array.from(direction)) ?? axes;
  const pattern = poll === 'full' ? signedSums(generators) : generators;
  // On a bound, only the axes are sure to hold a way down if there is one.
  const isBounded = lower.some(Number.isFinite) || upper.some(Number.isFinite);
  return basis && isBounded ? [...pattern, ...axes] : pattern;
}

/** Every sum of the vectors with weights −1, 0 or 1, whose first weight that is not 0 is 1. */
function signedSums(vectors: readonly Float64Array[]): Float64Array[] {
  return vectors.reduce<Float64Array[]>(
    (sums, vector) => [
      ...sums,
      vector,
      ...sums.flatMap((sum) => [add(sum, vector), subtract(sum, vector)]),
    ],
    [],
  );
}

/** Algorithm 1: each move starts from the last success. */
function* sweep(best: Sample, directions: readonly Float64Array[], step: number): Steps<Sample> {
  for (const direction of directions) {
    let sample = yield* evaluate(addScaled(best.x, step, direction));
    if (!(sample.value < best.value)) sample = yield* evaluate(addScaled(best.x, -step, direction));
    if (sample.value < best.value) best = sample;
  }
  return best;
}

function* pollAll(best: Sample, directions: readonly Float64Array[], step: number): Steps<Sample> {
  const neighbours = directions.flatMap((direction) => [
    addScaled(best.x, step, direction),
    addScaled(best.x, -step, direction),
  ]);
  return bestOf([best, ...(yield neighbours)]);
}
