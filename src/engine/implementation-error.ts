import { ThalwegError } from '../errors.js';
import type { Choice } from '../problem/types.js';

type Variables = number[] | Record<string, Choice>;

/**
 * Turns g into the robust objective f(x, u) = g(x + u), for a design that is built with an error u.
 * With named parameters, u follows their order; give a choice an error of 0.
 */
export function withImplementationError<X extends Variables, Returned>(
  objective: (built: X) => Returned,
): (x: X, trial: { readonly u?: readonly number[] }) => Returned {
  return (x, { u }) => {
    const entries = Object.entries<Choice>(x as Record<string, Choice>);
    if (u?.length !== entries.length) {
      throw new ThalwegError(
        'invalid-option',
        `withImplementationError needs an uncertainty with ${entries.length} components, one for each variable, but it has ${u?.length ?? 'none'}.`,
      );
    }
    if (Array.isArray(x)) return objective(x.map((value, i) => value + u[i]) as X);
    const built = entries.map(([name, value], i) => [
      name,
      typeof value === 'number' ? value + u[i] : value,
    ]);
    return objective(Object.fromEntries(built) as X);
  };
}
