// Powell, "The BOBYQA algorithm for bound constrained optimization without derivatives", report
// NA2009/06, University of Cambridge, 2009.
import { countTerms } from '../../../models/quadratic/basis.js';
import { clamp } from '../../../numerics/vector.js';
import { checkNumber } from '../../../validation/values.js';
import type { Method, Point, Problem } from '../../contract.js';
import { firstSteps } from '../first-steps.js';
import { bobyqaSearch } from './search.js';

/** The inverse KKT matrix of this many points takes about 200 MB. */
const MOST_POINTS = 5151;

export interface BobyqaOptions {
  /** How many points the model interpolates: n + 2 to (n + 1)(n + 2) / 2. Default 2n + 1. */
  readonly points: number | undefined;
  /** Moves a start that is near a bound one first step away from it. Default false. */
  readonly moveStart: boolean;
}

export const bobyqa: Method<'bobyqa', BobyqaOptions> = {
  name: 'bobyqa',
  summary: "Powell's quadratic models, for smooth functions of up to thousands of variables.",
  supports: ['bounds', 'local'],
  maxDimension: 2500,
  readOptions: (read) => ({
    points: read.integer('points', { min: 3, max: MOST_POINTS }),
    moveStart: read.flag('moveStart') ?? false,
  }),
  check({ dimension: n }, { points }) {
    if (points === undefined) return;
    const name = `With ${n} free variables, methodOptions.points`;
    checkNumber(name, points, { min: n + 2, max: countTerms(n) });
  },
  search(problem, { points, moveStart }) {
    const steps = firstSteps(problem);
    const moved = moveStart ? { ...problem, start: awayFromBounds(problem, steps) } : problem;
    return bobyqaSearch(moved, steps, points);
  },
};

/** Section 2: each variable is on a bound, or at least a step from both. */
function awayFromBounds({ start, lower, upper }: Problem, steps: Float64Array): Point {
  return start.map((value, i) =>
    value === lower[i] || value === upper[i]
      ? value
      : clamp(value, lower[i] + steps[i], upper[i] - steps[i]),
  );
}
