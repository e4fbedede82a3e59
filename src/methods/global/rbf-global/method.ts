// Costa and Nannicini, "RBFOpt: an open-source library for black-box optimization with costly
// function evaluations", Math. Program. Comput. 10, 2018.
import { ThalwegError } from '../../../errors.js';
import { sum } from '../../../numerics/vector.js';
import type { Domain, Frame, Method } from '../../contract.js';
import { type RbfGlobalOptions, readRbfGlobalOptions } from './options.js';
import { searchWithRestarts } from './restarts.js';

/** A box whose sides differ by more than this factor is made a cube. */
const SKEW = 5;

/** 2⁸ corners leave room for as many nodes again. */
const MOST_AXES_FOR_CORNERS = 8;

export const rbfGlobal: Method<'rbf-global', RbfGlobalOptions> = {
  name: 'rbf-global',
  summary:
    "Gutmann's global search with radial basis functions, for costly mixed-integer problems.",
  supports: ['bounds', 'integer', 'global'],
  requires: ['bounds'],
  maxDimension: 50,
  readOptions: readRbfGlobalOptions,
  frame: evenSides,
  check({ dimension }, { design }) {
    if (design !== 'all-corners' || dimension <= MOST_AXES_FOR_CORNERS) return;
    throw new ThalwegError(
      'too-large',
      `The design "all-corners" takes at most ${MOST_AXES_FOR_CORNERS} variables, not ${dimension}. Use "adjacent-corners".`,
    );
  },
  search: searchWithRestarts,
};

/** Integers cannot be scaled, so beside them the other sides become as long as theirs on average. */
function evenSides({ lower, upper, integer }: Domain, { unitCube }: RbfGlobalOptions): Frame {
  const sides = upper.map((high, i) => high - lower[i]);
  const whole = sides.filter((_, i) => integer[i]);
  const side = whole.length > 0 ? sum(whole) / whole.length : 1;
  const isScaled = unitCube ?? Math.max(...sides) > SKEW * Math.min(...sides);
  return { origin: lower, unit: sides.map((length) => (isScaled ? length / side : 1)) };
}
