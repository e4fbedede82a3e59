import type { Uncertainty } from '../methods/contract.js';
import { isList } from '../validation/messages.js';
import type { OptionReader } from '../validation/option-reader.js';
import { checkNumber, checkSpread, invalidOption } from '../validation/values.js';
import { MAX_VARIABLES } from './variables.js';

const MAX_SCENARIOS = 10_000;

/** Scenarios have the length of x, unless the set says otherwise. */
export function readUncertainty(read: OptionReader, variableCount: number): Uncertainty {
  const radius = read.custom('radius', checkRadius);
  const dimension = read.integer('dimension', { min: 1, max: MAX_VARIABLES });
  const [lower, upper] = ['lower', 'upper'].map((key) => read.custom(key, (value) => value));
  const scenarios = read.rows('scenarios', dimension);
  read.refuseUnread();
  if ([radius, lower ?? upper, scenarios].filter((part) => part !== undefined).length !== 1) {
    throw invalidOption(
      'uncertainty must be either a ball { radius }, a box { lower, upper } or a list { scenarios }.',
    );
  }
  if (radius !== undefined) return { radius, dimension: dimension ?? variableCount };
  if (scenarios) return checkList(scenarios);
  return checkBox(lower, upper, dimension ?? [lower, upper].find(isList)?.length ?? variableCount);
}

/** The centre of a ball or box, or the first of a list. */
export function nominalScenario(uncertainty: Uncertainty): Float64Array {
  if ('radius' in uncertainty) return new Float64Array(uncertainty.dimension);
  if ('scenarios' in uncertainty) return uncertainty.scenarios[0];
  return uncertainty.lower.map((low, i) => low / 2 + uncertainty.upper[i] / 2);
}

function checkRadius(value: unknown, name: string): number {
  if (!isList(value)) return checkNumber(name, value, { above: 0 });
  throw invalidOption(
    `${name} must be one number. For a tolerance on each component, give a box { lower, upper }.`,
  );
}

function checkBox(low: unknown, high: unknown, length: number): Uncertainty {
  if (low === undefined || high === undefined) {
    const missing = low === undefined ? 'lower' : 'upper';
    throw invalidOption(`uncertainty.${missing} is missing. A box needs both sides.`);
  }
  checkLength(length);
  const lower = checkSpread('uncertainty.lower', low, {}, length);
  const upper = checkSpread('uncertainty.upper', high, {}, length);
  const crossed = lower.findIndex((side, i) => side > upper[i]);
  if (crossed >= 0) {
    throw invalidOption(
      `uncertainty.lower[${crossed}] is above uncertainty.upper[${crossed}]. Swap or correct them.`,
    );
  }
  return { lower, upper };
}

function checkList(scenarios: readonly number[][]): Uncertainty {
  if (scenarios.length < 1 || scenarios.length > MAX_SCENARIOS) {
    throw invalidOption(
      `uncertainty.scenarios has ${scenarios.length} rows, but must have 1 to ${MAX_SCENARIOS}.`,
    );
  }
  checkLength(scenarios[0].length);
  return { scenarios: scenarios.map((scenario) => Float64Array.from(scenario)) };
}

function checkLength(length: number): void {
  if (length < 1 || length > MAX_VARIABLES)
    throw invalidOption(
      `uncertainty has ${length} components, but must have 1 to ${MAX_VARIABLES}.`,
    );
}
