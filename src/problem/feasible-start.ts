import { ThalwegError } from '../errors.js';
import { projectOntoPolyhedron } from '../kernels/quadratic-program.js';
import type { LinearConstraints } from '../methods/contract.js';
import { linearViolation } from './linear.js';
import { nearestAllowed, type Variable } from './variables.js';

/** The nearest point that meets the linear constraints, each variable measured by its own size. */
export function feasibleStart(
  start: number[],
  variables: readonly Variable[],
  linear: LinearConstraints,
): number[] {
  if (linearViolation(linear, start) === 0) return start;
  const units = Float64Array.from(variables, ({ lower, upper }, j) => {
    const size = Math.abs(start[j]) || 1;
    return upper > lower ? Math.min(size, upper - lower) : size;
  });
  const { matrix } = linear;
  const scaled = {
    ...matrix,
    data: matrix.data.map((entry, k) => entry * units[k % matrix.columns]),
  };
  const nearest = projectOntoPolyhedron(
    units.map((unit, j) => start[j] / unit),
    { ...linear, matrix: scaled },
    units.map((unit, j) => variables[j].lower / unit),
    units.map((unit, j) => variables[j].upper / unit),
  );
  if (!nearest) {
    throw new ThalwegError(
      'empty-region',
      'No point meets both the linear constraints and the bounds. Loosen or correct one of them.',
    );
  }
  return variables.map((variable, j) => nearestAllowed(nearest[j] * units[j], variable));
}
