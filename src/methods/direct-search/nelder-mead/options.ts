import { isRecord } from '../../../validation/messages.js';
import { type OptionReader, readOptions } from '../../../validation/option-reader.js';
import { invalidOption, mustBe } from '../../../validation/values.js';
import { CLASSIC, type NelderMeadCoefficients } from '../simplex/iteration.js';

export interface NelderMeadOptions {
  /** A preset, or numbers to replace some of the golden ones. Default `'golden'`. */
  readonly coefficients: 'golden' | 'classic' | Partial<NelderMeadCoefficients>;
  /** Demands a sufficient fall, and keeps the simplex from collapsing. Default true. */
  readonly safeguards: boolean;
  /** The least volume that the safeguards allow, over diameterⁿ. The default gives way as needed. */
  readonly leastVolume: number | undefined;
  /** With `'value'`, better vertices weigh more in the centroid. Default `'equal'`. */
  readonly weights: 'equal' | 'value';
  /** The first simplex: one row more than there are free variables. */
  readonly simplex: readonly (readonly number[])[] | undefined;
  /** The run goes on until the slope, per first step, is below this as well. */
  readonly slopeTolerance: number | undefined;
  /** The steepest edge from the best vertex, or the simplex gradient's length. Default `'edges'`. */
  readonly slope: 'edges' | 'gradient';
  /** The unit of f in the safeguards. The paper's is 1; by default it follows the simplex. */
  readonly valueScale: number | undefined;
}

/** (9): powers of (√5 − 1) / 2. */
const GOLDEN: NelderMeadCoefficients = {
  inside: -0.3819660112501051,
  outside: 0.6180339887498949,
  reflect: 1,
  expand: 1.618033988749895,
  shrink: 0.3819660112501051,
};

export function readNelderMeadOptions(read: OptionReader): NelderMeadOptions {
  return {
    coefficients: read.custom('coefficients', checkCoefficients) ?? 'golden',
    safeguards: read.flag('safeguards') ?? true,
    leastVolume: read.number('leastVolume', { above: 0, below: 1 }),
    weights: read.choice('weights', ['equal', 'value']) ?? 'equal',
    simplex: read.rows('simplex'),
    slopeTolerance: read.number('slopeTolerance', { min: 0 }),
    slope: read.choice('slope', ['edges', 'gradient']) ?? 'edges',
    valueScale: read.number('valueScale', { above: 0 }),
  };
}

export function coefficientsOf({ coefficients }: NelderMeadOptions): NelderMeadCoefficients {
  if (coefficients === 'classic') return CLASSIC;
  return coefficients === 'golden' ? GOLDEN : { ...GOLDEN, ...coefficients };
}

function checkCoefficients(value: unknown, name: string): NelderMeadOptions['coefficients'] {
  if (value === 'golden' || value === 'classic') return value;
  if (!isRecord(value)) throw mustBe(name, '"golden", "classic" or an object of numbers', value);
  const coefficients = readOptions(value, name, (read) => ({
    inside: read.number('inside', { above: -1, below: 0 }) ?? GOLDEN.inside,
    outside: read.number('outside', { above: 0 }) ?? GOLDEN.outside,
    reflect: read.number('reflect', { above: 0 }) ?? GOLDEN.reflect,
    expand: read.number('expand', { above: 0 }) ?? GOLDEN.expand,
    shrink: read.number('shrink', { above: 0, below: 1 }) ?? GOLDEN.shrink,
  }));
  const { outside, reflect, expand } = coefficients;
  if (outside < reflect && reflect < expand) return coefficients;
  throw invalidOption(
    `${name} needs outside < reflect < expand, but they are ${outside}, ${reflect} and ${expand}.`,
  );
}
