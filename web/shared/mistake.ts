// Mistakes in what was typed. The worker finds them, and the page shows them where they are.
import { messageOf } from '../../src/errors.js';
import { parseLocalNumber } from '../../src/formats/number.js';

export interface Mistake {
  readonly message: string;
  /** The name of the input at fault. */
  readonly field?: string;
  /** The characters at fault: from, and up to. */
  readonly span?: readonly [number, number];
}

export class InputError extends Error {
  constructor(
    readonly field: string | undefined,
    message: string,
    readonly span?: Mistake['span'],
  ) {
    super(message);
  }
}

export function mistakeOf(error: unknown): Mistake {
  const message = messageOf(error);
  return error instanceof InputError
    ? { message, field: error.field, span: error.span }
    : { message };
}

/** Runs a step, and puts down to `field` any error that names no field of its own. */
export function blaming<T>(field: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(field, messageOf(error));
  }
}

/** A finite number, with a decimal point or a decimal comma. */
export function readNumber(field: string, text: string): number {
  const [point, comma] = [parseLocalNumber(text, '.'), parseLocalNumber(text, ',')];
  if (text.includes(',') && point !== undefined && comma !== undefined) {
    const readings = `${point} or ${comma}`;
    throw new InputError(field, `${text.trim()} could mean ${readings}. Type one of those.`);
  }
  const value = point ?? comma;
  if (value !== undefined && Number.isFinite(value)) return value;
  throw new InputError(field, 'Type a number, such as 2.5 or 1e-3.');
}

export function readOptionalNumber(field: string, text: string): number | undefined {
  return text.trim() === '' ? undefined : readNumber(field, text);
}
