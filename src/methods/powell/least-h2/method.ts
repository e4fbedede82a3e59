// Xie and Yuan, "Least H² norm updating quadratic interpolation model function for derivative-free
// trust-region algorithms".
import { countTerms } from '../../../models/quadratic/basis.js';
import { isInBox } from '../../../numerics/vector.js';
import { checkNumber, checkRows, invalidOption } from '../../../validation/values.js';
import type { Method, Point, Problem } from '../../contract.js';
import { fromWorkingStart } from '../../shared/working-start.js';
import { firstStepFrame } from '../first-steps.js';
import { type LeastH2Options, MOST_POINTS, readLeastH2Options } from './options.js';
import { LeastH2 } from './search.js';

export const leastH2: Method<'least-h2', LeastH2Options> = {
  name: 'least-h2',
  summary: 'Quadratic models that change least in an H² norm, on any number of points.',
  supports: ['bounds', 'local'],
  maxDimension: 200,
  readOptions: readLeastH2Options,
  defaultStart: ({ firstPoints }) => firstPoints?.[0]?.slice(),
  frame: firstStepFrame,
  check(problem, options) {
    const { dimension: n } = problem;
    const [ofValues, ofGradients] = options.weights;
    // Without those terms the norm ignores linear functions, which the points must then fix.
    const min = ofValues + ofGradients > 0 ? 1 : n + 2;
    const name = `With ${n} free variables and these weights, the number of points`;
    checkNumber(name, countPoints(problem, options), {
      min,
      max: Math.min(countTerms(n), MOST_POINTS),
    });
    givenPoints(problem, options);
  },
  search: (problem, options) =>
    fromWorkingStart(problem, (working) => {
      const given = working === problem ? givenPoints(problem, options) : undefined;
      return new LeastH2(working, options, countPoints(problem, options)).search(given);
    }),
};

function countPoints({ dimension }: Problem, { points, firstPoints }: LeastH2Options): number {
  return points ?? firstPoints?.length ?? 2 * dimension + 1;
}

function givenPoints(problem: Problem, options: LeastH2Options): Point[] | undefined {
  if (!options.firstPoints) return undefined;
  const { user, lower, upper } = problem;
  const name = 'methodOptions.firstPoints';
  const points = checkRows(name, options.firstPoints, user.dimension).map((x) => user.fromPoint(x));
  const count = countPoints(problem, options);
  if (points.length !== count || !points.every((x) => isInBox(x, lower, upper))) {
    throw invalidOption(`${name} must hold ${count} points, all within the bounds.`);
  }
  return points;
}
