import { countTerms } from '../../../models/quadratic/basis.js';
import type { OptionReader } from '../../../validation/option-reader.js';
import { checkNumber, invalidOption, mustBe, type Range } from '../../../validation/values.js';
import { MOST_POINTS } from '../sampling/bank.js';

const BASES = ['cubic', 'multiquadric', 'inverse-multiquadric', 'gaussian', 'thin-plate'] as const;

export interface OrbitOptions {
  /** The radial function. Default `'cubic'`. */
  readonly basis: (typeof BASES)[number];
  /** γ of the multiquadrics and the Gaussian, in radii. Default 1. */
  readonly shape: number;
  /** β of `'cubic'` (default 3) and of the multiquadrics (default ½). */
  readonly exponent: number | undefined;
  /** The most points in a model: a number, 2n + 1 (default), (n + 1)(n + 2)/2, or all. */
  readonly maxPoints: number | 'linear' | 'quadratic' | 'all';
  /** The 2-norm (default) or the ∞-norm. */
  readonly region: 'ball' | 'box';
  /** In first radii. Default 1000. */
  readonly maxRadius: number;
  /** The unit of f in the tests on the gradient. Default 1, or the first slope if that is less. */
  readonly valueScale: number | undefined;
}

/** Table 4.1 */
const EXPONENTS: Partial<Record<OrbitOptions['basis'], Range>> = {
  cubic: { above: 2, below: 4 },
  multiquadric: { above: 0, below: 2 },
  'inverse-multiquadric': { above: 0 },
};

export function readOrbitOptions(read: OptionReader): OrbitOptions {
  const basis = read.choice('basis', BASES) ?? 'cubic';
  const exponent = read.number('exponent', EXPONENTS[basis]);
  if (exponent !== undefined && !EXPONENTS[basis])
    throw invalidOption(`The basis "${basis}" has no exponent. Leave methodOptions.exponent out.`);
  if (basis === 'multiquadric' && exponent === 1)
    throw invalidOption('methodOptions.exponent cannot be 1 for "multiquadric". Try 0.5 or 1.5.');
  return {
    basis,
    exponent,
    shape: read.number('shape', { above: 0 }) ?? 1,
    maxPoints: read.custom('maxPoints', readMaxPoints) ?? 'linear',
    region: read.choice('region', ['ball', 'box']) ?? 'ball',
    maxRadius: read.number('maxRadius', { min: 1 }) ?? 1000,
    valueScale: read.number('valueScale', { above: 0 }),
  };
}

function readMaxPoints(value: unknown, name: string): OrbitOptions['maxPoints'] {
  if (value === 'linear' || value === 'quadratic' || value === 'all') return value;
  if (typeof value !== 'number')
    throw mustBe(name, 'a number, "linear", "quadratic" or "all"', value);
  return checkNumber(name, value, { integer: true, min: 2, max: MOST_POINTS });
}

export function countPoints({ maxPoints }: OrbitOptions, n: number): number {
  if (typeof maxPoints === 'number') return maxPoints;
  return Math.min(
    { linear: 2 * n + 1, quadratic: countTerms(n), all: Infinity }[maxPoints],
    MOST_POINTS,
  );
}
