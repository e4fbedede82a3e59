import type { Uncertainty } from '../methods/contract.js';
import { isList } from '../validation/messages.js';
import type { OptionReader } from '../validation/option-reader.js';
import { checkSpread, invalidOption } from '../validation/values.js';
import { MAX_VARIABLES } from './variables.js';

/** Scenarios have the length of x, unless the set says otherwise. */
export function readUncertainty(read: OptionReader, variableCount: number): Uncertainty {
  const radius = read.number('radius', { above: 0 });
  const dimension = read.integer('dimension', { min: 1, max: MAX_VARIABLES });
  const sides = ['lower', 'upper'].map((key) => read.custom(key, (value) => value));
  read.refuseUnread();
  const sideCount = sides.filter((side) => side !== undefined).length;
  if (sideCount !== (radius === undefined ? 2 : 0)) {
    throw invalidOption('uncertainty must be either a ball { radius } or a box { lower, upper }.');
  }
  if (radius !== undefined) return { radius, dimension: dimension ?? variableCount };

  const length = dimension ?? sides.find(isList)?.length ?? variableCount;
  if (length < 1 || length > MAX_VARIABLES) {
    throw invalidOption(
      `uncertainty has ${length} components, but must have 1 to ${MAX_VARIABLES}.`,
    );
  }
  const lower = checkSpread('uncertainty.lower', sides[0], {}, length);
  const upper = checkSpread('uncertainty.upper', sides[1], {}, length);
  const crossed = lower.findIndex((low, i) => low > upper[i]);
  if (crossed >= 0) {
    throw invalidOption(
      `uncertainty.lower[${crossed}] is above uncertainty.upper[${crossed}]. Swap or correct them.`,
    );
  }
  return { lower, upper };
}
