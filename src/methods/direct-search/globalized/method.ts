// Luersen, Le Riche and Guyon, "A constrained, globalized, and bounded Nelder–Mead method for
// engineering optimization", Struct. Multidisc. Optim. 27, 2004.
import type { BatchSearch, Method, Problem } from '../../contract.js';
import { unitCube } from '../../shared/frames.js';
import { LocalSearches } from './local-search.js';
import {
  checkPenaltyCount,
  type GlobalizedNelderMeadOptions,
  readGlobalizedOptions,
} from './options.js';
import { Restarts } from './restarts.js';

/** The range of a new simplex's edge, as shares of the box. */
const LEAST_SIZE = 0.02;
const GREATEST_SIZE = 0.1;
/** A larger simplex would not fit on either side of the centre. */
const LARGEST_FIT = 0.5;

export const globalizedNelderMead: Method<'globalized-nelder-mead', GlobalizedNelderMeadOptions> = {
  name: 'globalized-nelder-mead',
  summary: 'Simplex searches from restarts spread over a box, which list the local minima.',
  supports: ['bounds', 'inequalities', 'local', 'global'],
  requires: ['bounds'],
  maxDimension: 100,
  readOptions: readGlobalizedOptions,
  frame: unitCube,
  checkInequalities: checkPenaltyCount,
  search,
};

function* search(problem: Problem, options: GlobalizedNelderMeadOptions): BatchSearch {
  const { random, initialStep } = problem;
  const searches = new LocalSearches(problem, options);
  const restarts = new Restarts(problem, options);
  let count = 0;
  problem.report(() => ({
    localMinima: searches.minima.list,
    details: { searches: count, penalties: Array.from(searches.landscape.penalties) },
  }));

  const hasStart = problem.hasStart || problem.history.length > 0;
  let start = hasStart ? problem.start : random.inBox(problem.lower, problem.upper);
  for (let fruitless = 0; fruitless < options.patience; start = restarts.next()) {
    const size =
      ++count === 1 && initialStep
        ? Math.min(...initialStep, LARGEST_FIT)
        : random.uniform(LEAST_SIZE, GREATEST_SIZE);
    const { discoveries } = searches;
    const end = yield* searches.from(start, size);
    restarts.visit(start);
    if (!end) continue;
    restarts.visit(end);
    fruitless = searches.discoveries > discoveries ? 0 : fruitless + 1;
  }
  return {
    status: 'converged',
    message: `${options.patience} searches in a row found no new minimum.`,
  };
}
