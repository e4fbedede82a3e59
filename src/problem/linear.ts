// Known linear constraints, in the user's variables.
import { ThalwegError } from '../errors.js';
import type { LinearConstraints } from '../methods/contract.js';
import { matrixFromRows } from '../numerics/matrix.js';
import type { OptionReader } from '../validation/option-reader.js';
import { checkRows, checkSpread, invalidOption } from '../validation/values.js';
import type { Variable } from './variables.js';

const MAX_COEFFICIENTS = 10_000_000;

/** A row may be missed by this share of its terms' sizes: rounding can do no better. */
const ROUNDING = 1e-13;

export function readLinear(
  read: OptionReader,
  variables: readonly Variable[],
): LinearConstraints | undefined {
  const rows = read.custom('matrix', (value, name) => {
    if (Array.isArray(value) && value.length * variables.length > MAX_COEFFICIENTS) {
      throw new ThalwegError(
        'too-large',
        `${name} has more than the limit of ${MAX_COEFFICIENTS} coefficients.`,
      );
    }
    return checkRows(name, value, variables.length);
  });
  const side = (key: string): Float64Array | undefined =>
    read.custom(
      key,
      (value, name) => rows && checkSpread(name, value, { infinite: true }, rows.length),
    );
  const [givenLower, givenUpper] = [side('lower'), side('upper')];
  read.refuseUnread();
  if (!rows) throw invalidOption('linear needs a matrix: one row of coefficients per constraint.');
  if (rows.length === 0) return undefined;
  if (!givenLower && !givenUpper)
    throw invalidOption('linear needs lower or upper limits for its rows.');

  const lower = givenLower ?? new Float64Array(rows.length).fill(-Infinity);
  const upper = givenUpper ?? new Float64Array(rows.length).fill(Infinity);
  rows.forEach((coefficients, i) => {
    if (lower[i] > upper[i] || lower[i] === Infinity || upper[i] === -Infinity) {
      throw new ThalwegError(
        'empty-region',
        `No value lies between linear.lower[${i}], ${lower[i]}, and linear.upper[${i}], ${upper[i]}. Swap or correct them.`,
      );
    }
    const choice = variables.find(({ choices }, j) => choices && coefficients[j] !== 0);
    if (choice)
      throw invalidOption(
        `linear.matrix[${i}] has a coefficient for the choice "${choice.name}". Make it 0.`,
      );
  });
  return { matrix: matrixFromRows(rows), lower, upper };
}

/** The worst breach of a row beyond rounding, or 0. */
export function linearViolation(
  { matrix, lower, upper }: LinearConstraints,
  x: readonly number[],
): number {
  let worst = 0;
  for (let i = 0; i < matrix.rows; i++) {
    let value = 0;
    let size = 0;
    for (let j = 0; j < matrix.columns; j++) {
      const term = matrix.data[i * matrix.columns + j] * x[j];
      value += term;
      size += Math.abs(term);
    }
    const breach = Math.max(lower[i] - value, value - upper[i]);
    if (breach > ROUNDING * size) worst = Math.max(worst, breach);
  }
  return worst;
}

/** A constraint is linear only on a linear scale, so the variables in one are searched on that. */
export function withLinearScales(
  variables: readonly Variable[],
  { matrix }: LinearConstraints,
): Variable[] {
  const isUsed = (j: number): boolean =>
    matrix.data.some((entry, k) => entry !== 0 && k % matrix.columns === j);
  return variables.map((variable, j) =>
    variable.logarithmic && isUsed(j) ? { ...variable, logarithmic: false } : variable,
  );
}
