// Named parameters: reading them, and converting between their values and points.
import { isRecord, show, suggest } from '../validation/messages.js';
import { type OptionReader, readOptions } from '../validation/option-reader.js';
import { checkNumber, invalidOption, mustBe } from '../validation/values.js';
import type { Choice } from './types.js';
import { checkVariableCount, settleVariable, type Variable } from './variables.js';

export function readParameters(parameters: unknown): Variable[] {
  if (!isRecord(parameters))
    throw mustBe('parameters', 'an object such as { width: { min: 0, max: 1 } }', parameters);
  const entries = Object.entries(parameters);
  checkVariableCount(entries.length);
  return entries.map(([name, definition]) => {
    if (!isRecord(definition))
      throw mustBe(
        `parameters.${name}`,
        'an object such as { min: 0, max: 1 } or { choices }',
        definition,
      );
    return settleVariable(
      readOptions(definition, `parameters.${name}`, (read) => {
        const choices = read.custom('choices', checkChoices);
        return choices ? readChoice(name, choices, read) : readRange(name, read);
      }),
    );
  });
}

function readRange(name: string, read: OptionReader): Variable {
  const lower = read.number('min', { infinite: true }) ?? -Infinity;
  const upper = read.number('max', { infinite: true }) ?? Infinity;
  const start = read.number('start');
  const logarithmic = read.choice('scale', ['linear', 'log']) === 'log';
  const integer = read.flag('integer') ?? false;
  read.refuseUnread();
  if (lower > upper) {
    throw invalidOption(
      `parameters.${name}.min is ${lower}, above its max, ${upper}. Swap or correct them.`,
    );
  }
  if (logarithmic && lower <= 0)
    throw mustBe(`parameters.${name}.min`, 'above 0 on a log scale', lower);
  return { name, lower, upper, start, integer, logarithmic, choices: undefined };
}

function readChoice(name: string, choices: Choice[], read: OptionReader): Variable {
  const start = read.custom('start', (value, key) => indexOfChoice(key, value, choices));
  return {
    name,
    lower: 0,
    upper: choices.length - 1,
    start,
    integer: true,
    logarithmic: false,
    choices,
  };
}

function checkChoices(value: unknown, name: string): Choice[] {
  if (!Array.isArray(value) || value.length === 0)
    throw mustBe(name, 'a list of at least one choice', value);
  const seen = new Set<Choice>();
  for (const [i, choice] of value.entries()) {
    if (typeof choice !== 'string' && typeof choice !== 'boolean' && !Number.isFinite(choice)) {
      throw mustBe(`${name}[${i}]`, 'text, a finite number, true or false', choice);
    }
    if (seen.has(choice)) throw invalidOption(`${name} lists ${show(choice)} twice. Remove one.`);
    seen.add(choice);
  }
  return [...seen];
}

function indexOfChoice(name: string, value: unknown, choices: readonly Choice[]): number {
  const index = choices.indexOf(value as Choice);
  if (index >= 0) return index;
  throw invalidOption(
    `${name} is ${show(value)}, which is not a choice. ${suggest(String(value), choices.map(String))}`,
  );
}

export function paramsAt(
  variables: readonly Variable[],
  x: readonly number[],
): Record<string, Choice> {
  return Object.fromEntries(
    variables.map(({ name, choices }, i) => [name, choices ? choices[x[i]] : x[i]]),
  );
}

/** The inverse of `paramsAt`. `name` is what to blame. */
export function pointAt(variables: readonly Variable[], params: unknown, name: string): number[] {
  return readOptions(params, name, (read) =>
    variables.map(({ name: key, choices }) => {
      const number = read.custom(key, (value, fullName) =>
        choices ? indexOfChoice(fullName, value, choices) : checkNumber(fullName, value),
      );
      if (number === undefined)
        throw invalidOption(`${name} has no value for "${key}". Give every parameter.`);
      return number;
    }),
  );
}
