// An experiment's options, from the form that names its parameters.
import type { Options, ParameterSet } from '../../src/index.js';
import { InputError, readNumber, readOptionalNumber } from '../shared/mistake.js';

/** `goal` and `noisy`, and for each row `name-0`, `kind-0`, `min-0`, `max-0`, `choices-0`, `start-0`. */
export type Plan = Readonly<Record<string, string>>;

export function rowsIn(plan: Plan): string[] {
  return Object.keys(plan).flatMap((key) => /^name-(\d+)$/.exec(key)?.[1] ?? []);
}

export function optionsOf(plan: Plan): Options<ParameterSet> {
  const parameters = new Map<string, ParameterSet[string]>();
  for (const row of rowsIn(plan)) {
    const name = plan[`name-${row}`].trim();
    if (name === '') throw new InputError(`name-${row}`, 'Name this parameter, or remove it.');
    if (parameters.has(name))
      throw new InputError(`name-${row}`, 'Another parameter has this name.');
    parameters.set(
      name,
      plan[`kind-${row}`] === 'choice' ? readChoice(plan, row) : readRange(plan, row),
    );
  }
  if (parameters.size === 0) throw new InputError(undefined, 'Add at least one parameter.');
  return {
    parameters: Object.fromEntries(parameters),
    maximize: plan.goal === 'high',
    noisy: Boolean(plan.noisy),
  };
}

function readChoice(plan: Plan, row: string): ParameterSet[string] {
  const choices = [...new Set(plan[`choices-${row}`].split(',').map((text) => text.trim()))].filter(
    Boolean,
  );
  if (choices.length < 2)
    throw new InputError(`choices-${row}`, 'List at least two choices, with commas between them.');
  const start = plan[`start-${row}`].trim() || undefined;
  if (start !== undefined && !choices.includes(start))
    throw new InputError(`start-${row}`, 'The start must be one of the choices, or be left empty.');
  return { choices, start };
}

function readRange(plan: Plan, row: string): ParameterSet[string] {
  const kind = plan[`kind-${row}`];
  const [min, max] = [`min-${row}`, `max-${row}`].map((field) => readNumber(field, plan[field]));
  const start = readOptionalNumber(`start-${row}`, plan[`start-${row}`]);
  if (max <= min)
    throw new InputError(`max-${row}`, `This must be above ${min}, where the range begins.`);
  if (kind === 'log' && min <= 0)
    throw new InputError(`min-${row}`, 'On a log scale, the range must begin above 0.');
  if (start !== undefined && (start < min || start > max))
    throw new InputError(
      `start-${row}`,
      `The start must lie from ${min} to ${max}, or be left empty.`,
    );
  return {
    min,
    max,
    start,
    ...(kind === 'log' && { scale: 'log' }),
    ...(kind === 'whole' && { integer: true }),
  };
}
