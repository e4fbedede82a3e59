// Problems from Table 1 of Brilli, Liuzzi and Lucidi, with its budget of 20,000 evaluations.
import { hockSchittkowski } from '../suites/hock-schittkowski.js';
import { printTable } from '../support/table.js';
import { solve } from './constrained/solve.js';

const names = ['hs14', 'hs23', 'hs43', 'hs65', 'hs100'];
const variants = {
  Defaults: {},
  'As printed': { extrapolate: false, keepClear: false, valueScale: 1 },
  'As printed, power 1.1': {
    extrapolate: false,
    keepClear: false,
    valueScale: 1,
    penaltyPower: 1.1,
  },
};

printTable(
  ['Problem', ...Object.keys(variants)],
  hockSchittkowski
    .filter(({ name }) => names.includes(name))
    .map((problem) => [
      problem.name,
      ...Object.values(variants).map((methodOptions) => {
        const {
          value = NaN,
          evaluations,
          feasible,
        } = solve(problem, {
          method: 'log-barrier',
          methodOptions,
          maxEvaluations: 20_000,
          constraintTolerance: 1e-4,
        }).result;
        const error = (value - (problem.fBest ?? NaN)).toExponential(0);
        return `${feasible ? error : 'infeasible'} in ${evaluations}`;
      }),
    ]),
);
