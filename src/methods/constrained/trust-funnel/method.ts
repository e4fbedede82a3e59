// Sampaio and Toint, "A derivative-free trust-funnel method for equality-constrained nonlinear
// optimization", 2014: DEFT-FUNNEL.
import type { BatchSearch, Method, Problem } from '../../contract.js';
import { stepFrame } from '../../shared/step-frame.js';
import { fromWorkingStart } from '../../shared/working-start.js';
import { Funnel } from './funnel.js';
import { readTrustFunnelOptions, type TrustFunnelOptions } from './options.js';
import { SampleSet } from './sample-set.js';

export const trustFunnel: Method<'trust-funnel', TrustFunnelOptions> = {
  name: 'trust-funnel',
  summary: 'Quadratic models and a shrinking limit on infeasibility, for black-box equalities.',
  supports: ['bounds', 'inequalities', 'equalities', 'local'],
  maxDimension: 30,
  readOptions: readTrustFunnelOptions,
  frame: (domain) => stepFrame(domain, 1),
  search: (problem, options) => fromWorkingStart(problem, (working) => search(working, options)),
};

function* search(problem: Problem, options: TrustFunnelOptions): BatchSearch {
  const { start, upper } = problem;
  const neighbours = Array.from(start, (value, i) =>
    start.slice().fill(value + 1 <= upper[i] ? value + 1 : value - 1, i, i + 1),
  );
  const [first] = yield [start, ...neighbours];
  const set = new SampleSet(problem, options.model, first);
  yield* set.extend(neighbours);
  return yield* new Funnel(problem, options, set).run();
}
