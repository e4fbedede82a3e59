// The short form of a parameter: -5..5, 1e-6..1:log, 8..40:int:start=12, steel,brass or 3.
import type { Choice, ParameterSet } from '../problem/types.js';
import { show, suggest } from '../validation/messages.js';
import { invalidOption } from '../validation/values.js';
import { parseNumber } from './number.js';

type Parameter = ParameterSet[string];

const FORMS = 'Write a range such as -5..5 or 0.1..10:log:start=1, or choices such as steel,brass.';

/** `name` is what errors call it. */
export function parseParameter(text: string, name: string): Parameter {
  const [body, ...modifiers] = text.split(':').map((part) => part.trim());
  const number = (part: string): number => {
    const value = parseNumber(part);
    if (value !== undefined && !Number.isNaN(value)) return value;
    throw invalidOption(`${name} has ${show(part)} where a number must be. ${FORMS}`);
  };
  const isList = body.includes(',') && !body.includes('..');
  const parameter: Record<string, unknown> = isList
    ? { choices: body.split(',').map(parseChoice) }
    : parseRange(body, number);
  for (const modifier of modifiers) {
    const start = /^start\s*=(.*)$/.exec(modifier)?.[1];
    if (start !== undefined) parameter.start = isList ? parseChoice(start) : number(start);
    else if (modifier === 'log') parameter.scale = 'log';
    else if (modifier === 'int' || modifier === 'integer') parameter.integer = true;
    else {
      const advice = parseNumber(modifier) === undefined ? suggest(modifier, MODIFIERS) : FORMS;
      throw invalidOption(`${name} has the unknown ending ":${modifier}". ${advice}`);
    }
  }
  return parameter as Parameter;
}

const MODIFIERS = ['log', 'int', 'start=VALUE'];

/** An empty side has no bound, and a single number is a fixed value. */
function parseRange(text: string, number: (text: string) => number): Record<string, unknown> {
  const dots = text.indexOf('..');
  const [low, high] = dots < 0 ? [text, text] : [text.slice(0, dots), text.slice(dots + 2)];
  // In 0...5 the third dot could belong to either number.
  if (dots >= 0 && high.startsWith('.')) number(text);
  const side = (part: string): number | undefined =>
    dots >= 0 && part.trim() === '' ? undefined : number(part);
  return { min: side(low), max: side(high) };
}

/** A number only if it would be handed back as typed, so that 007 and 1.10 stay text. */
function parseChoice(text: string): Choice {
  const choice = text.trim();
  return String(Number(choice)) === choice && Number.isFinite(Number(choice))
    ? Number(choice)
    : choice;
}
