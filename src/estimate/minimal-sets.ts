// Section 5: directions that give a whole Hessian from (n + 1)(n + 2)/2 points, the fewest possible.
import { countTerms } from '../models/quadratic/basis.js';
import { subtract } from '../numerics/vector.js';
import { checkArgument, checkLimit } from '../validation/arguments.js';
import { checkNumber } from '../validation/values.js';
import { checkDirections, determinacyOf, type Directions, DirectionSet } from './directions.js';
import { MAX_VARIABLES } from './options.js';
import { secondDifferences } from './simplex-hessian.js';
import { Stencil } from './stencil.js';

/**
 * The second directions U of Proposition 5.3. They lead from the end of direction `index` to x and
 * to the ends of the others. Without an index, they are the directions themselves.
 */
export function minimalPoisedDirections(directions: Directions, index?: number): number[][] {
  const vectors = checkArgument(() => checkDirections('directions', directions));
  if (index === undefined) return vectors.map((s) => Array.from(s));
  checkArgument(() =>
    checkNumber('index', index, { integer: true, min: 0, below: vectors.length }),
  );
  const zero = new Float64Array(vectors[0].length);
  return vectors.map((s, i) => Array.from(subtract(i === index ? zero : s, vectors[index])));
}

/** Definition 5.2: whether both sets are bases that, not centered, need only the fewest points. */
export function isMinimalPoised(directions: Directions, secondDirections: Directions): boolean {
  const s = checkArgument(() => checkDirections('directions', directions));
  const dimension = s[0].length;
  checkLimit(dimension, 'variables', MAX_VARIABLES[2]);
  const t = checkArgument(() => checkDirections('secondDirections', secondDirections, dimension));
  if (s.length !== dimension || t.length !== dimension) return false;
  const [first, second] = [new DirectionSet(s), new DirectionSet(t)];
  const stencil = new Stencil([...s, ...t]);
  secondDifferences(stencil, { first, second: s.map(() => second), centered: false });
  return (
    determinacyOf([first, second]) === 'determined' &&
    stencil.offsets.length === countTerms(dimension)
  );
}
