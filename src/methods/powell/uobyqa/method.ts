// Powell's UOBYQA, as set out and varied in Jiménez Urrea, "Um método de região de confiança para
// minimização irrestrita sem derivadas", MSc dissertation, UNICAMP, 2008.
import type { Method } from '../../contract.js';
import { fromWorkingStart } from '../../shared/working-start.js';
import { firstStepFrame } from '../first-steps.js';
import { sampleFirstPoints } from './first-points.js';
import { Uobyqa, type UobyqaOptions } from './search.js';

export const uobyqa: Method<'uobyqa', UobyqaOptions> = {
  name: 'uobyqa',
  summary: 'Full quadratic models, for high accuracy on smooth functions of a few variables.',
  supports: ['bounds', 'local'],
  // The Lagrange functions have about n⁴ / 4 coefficients, all changed at every step.
  maxDimension: 60,
  readOptions: (read) => ({
    errorEstimate: read.choice('errorEstimate', ['running', 'value']) ?? 'running',
  }),
  frame: firstStepFrame,
  search: (problem, options) =>
    fromWorkingStart(problem, function* (working) {
      return yield* new Uobyqa(working, yield* sampleFirstPoints(working), options).search();
    }),
};
