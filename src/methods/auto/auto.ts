import type { Method } from '../contract.js';
import { LocalSearch } from './local/local-search.js';

export const auto: Method<'auto', Record<string, never>> = {
  name: 'auto',
  summary: 'The default. Takes every kind of problem, and spends arithmetic to save evaluations.',
  supports: ['bounds', 'linear', 'inequalities', 'equalities', 'local'],
  maxDimension: 2000,
  readOptions: () => ({}),
  search: (problem) => new LocalSearch(problem),
};
