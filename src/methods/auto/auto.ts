import type { Method } from '../contract.js';
import { globalSearch } from './global/global-search.js';
import { LocalSearch } from './local/local-search.js';

export const auto: Method<'auto', Record<string, never>> = {
  name: 'auto',
  summary: 'The default. Takes every kind of problem, and spends arithmetic to save evaluations.',
  supports: [
    'bounds',
    'linear',
    'integer',
    'inequalities',
    'equalities',
    'local',
    'global',
    'noisy',
    'lowFidelity',
  ],
  maxDimension: 2000,
  readOptions: () => ({}),
  search: (problem) =>
    problem.search === 'global' || [...problem.integer, ...problem.rounded].includes(true)
      ? globalSearch(problem)
      : new LocalSearch(problem),
};
