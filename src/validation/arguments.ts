import { ThalwegError } from '../errors.js';

export function invalidArgument(message: string): ThalwegError {
  return new ThalwegError('invalid-argument', message);
}

/** Runs one of the checks of `values.ts` on a function's argument, which is not an option. */
export function checkArgument<T>(check: () => T): T {
  try {
    return check();
  } catch (error) {
    const isRefusal = error instanceof ThalwegError && error.code === 'invalid-option';
    throw isRefusal ? invalidArgument(error.message) : error;
  }
}

/** Refuses a size past a stated limit. `what` is plural, and `advice` is a sentence. */
export function checkLimit(count: number, what: string, limit: number, advice: string = ''): void {
  if (count <= limit) return;
  const message = `There are ${count} ${what}, and the limit is ${limit}. ${advice}`;
  throw new ThalwegError('too-large', message.trim());
}
