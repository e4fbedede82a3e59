// The options of an estimate, and the directions that it takes when the user gives none.
import { pow } from '../kernels/elementary.js';
import { checkArgument, checkLimit, invalidArgument } from '../validation/arguments.js';
import { type Box, readBoxAround } from '../validation/box.js';
import type { OptionReader } from '../validation/option-reader.js';
import { checkNumbers, checkSpread, invalidOption } from '../validation/values.js';
import { checkDirections, type Directions } from './directions.js';

export interface GradientOptions {
  /** Samples on both sides, for an error of second order. Default: true, where the bounds allow. */
  readonly centered?: boolean;
  /** The length of the step along each axis. By default it suits `noise` and the size of x. */
  readonly step?: number | ArrayLike<number>;
  /** The relative error of the function's values. Default: the rounding error of a double. */
  readonly noise?: number;
  /** The steps to take, instead of one along each axis: the columns of S. */
  readonly directions?: Directions;
  /** No point is asked outside these. */
  readonly lower?: number | ArrayLike<number>;
  readonly upper?: number | ArrayLike<number>;
  /** The value at x, if you have it. */
  readonly value?: number;
}

export interface HessianOptions extends GradientOptions {
  /** The steps of the gradients that are differenced: one set T, or a set Tᵢ for each direction. */
  readonly secondDirections?: Directions | readonly Directions[];
  /** Averages the estimate with its transpose. Default false, since that spoils a partial Hessian. */
  readonly symmetric?: boolean;
}

/** Where and how an estimate samples. */
export interface Sampling extends Box {
  readonly x: Float64Array;
  readonly value: number | undefined;
  readonly centered: boolean;
  readonly directions: Float64Array[];
}

/** By the order of the derivative. */
export const MAX_VARIABLES = { 1: 2000, 2: 200 };
const MAX_DIRECTIONS = 4000;
/** A centered step may shrink to this share to fit the box. With less room it goes one way. */
const LEAST_SHARE = 0.25;

export function checkCenter(point: unknown, maxVariables: number): Float64Array {
  const x = Float64Array.from(checkArgument(() => checkNumbers('x', point)));
  if (x.length === 0) throw invalidArgument('x is empty. Give at least one number.');
  checkLimit(x.length, 'variables', maxVariables);
  return x;
}

/** `order` is that of the derivative. */
export function readSampling(point: unknown, read: OptionReader, order: 1 | 2): Sampling {
  const x = checkCenter(point, MAX_VARIABLES[order]);
  const box = readBoxAround(read, x, 'x');
  const value = read.number('value');
  const centered = read.flag('centered');
  const noise = read.number('noise', { above: 0, below: 1 });
  const step = read.custom('step', (given) => checkSpread('step', given, { above: 0 }, x.length));
  const directions = read.custom('directions', (given) =>
    checkDirections('directions', given, x.length),
  );
  if (directions) {
    if (step || noise)
      throw invalidOption(
        `Give directions or ${step ? 'step' : 'noise'}, not both. A direction is a whole step.`,
      );
    checkLimit(directions.length, 'directions', MAX_DIRECTIONS);
    return { x, ...box, value, centered: centered ?? true, directions };
  }

  // Truncation error is of order h or h², and noise is amplified by 1/h or 1/h².
  const lengths = (isCentered: boolean): Float64Array => {
    const share = pow(Math.max(noise ?? 0, Number.EPSILON), 1 / (order + (isCentered ? 2 : 1)));
    const size = (i: number): number =>
      Math.max(Math.abs(x[i]), Math.min(1, box.upper[i] - box.lower[i]));
    return step ?? x.map((_, i) => share * size(i));
  };
  const both = centered !== false && twoSidedSteps(x, box, lengths(true), centered ?? false);
  const steps = both || oneSidedSteps(x, box, lengths(false), order);
  return { x, ...box, value, centered: Boolean(both), directions: alongAxes(x, box, steps) };
}

function twoSidedSteps(
  x: Float64Array,
  { lower, upper }: Box,
  lengths: Float64Array,
  isDemanded: boolean,
): Float64Array | undefined {
  const steps = lengths.map((length, i) => Math.min(length, x[i] - lower[i], upper[i] - x[i]));
  const cramped = steps.findIndex(
    (step, i) => step < LEAST_SHARE * Math.min(lengths[i], (upper[i] - lower[i]) / 2),
  );
  if (cramped < 0) return steps;
  if (!isDemanded) return undefined;
  throw invalidOption(
    `x[${cramped}] is too near a bound to be sampled on both sides. Leave out centered, or give a smaller step.`,
  );
}

/** Forwards if there is room, and else towards the wider side. Points lie up to `reach` steps out. */
function oneSidedSteps(
  x: Float64Array,
  { lower, upper }: Box,
  lengths: Float64Array,
  reach: number,
): Float64Array {
  return lengths.map((length, i) => {
    const forwards = Math.min(length, (upper[i] - x[i]) / reach);
    const backwards = Math.min(length, (x[i] - lower[i]) / reach);
    return forwards >= backwards ? forwards : -backwards;
  });
}

/** A direction for each variable that is not fixed, rounded so that adding it to x is exact. */
function alongAxes(x: Float64Array, { lower, upper }: Box, steps: Float64Array): Float64Array[] {
  const free = [...x.keys()].filter((i) => lower[i] < upper[i]);
  if (free.length === 0)
    throw invalidOption('The bounds fix every variable. Widen at least one pair.');
  return free.map((i) => {
    const direction = new Float64Array(x.length);
    direction[i] = x[i] + steps[i] - x[i];
    if (direction[i] !== 0 && Number.isFinite(direction[i])) return direction;
    throw invalidOption(
      `A step of ${steps[i]} from x[${i}], which is ${x[i]}, is lost to rounding. Give another step, or wider bounds.`,
    );
  });
}
