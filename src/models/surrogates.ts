// Response surfaces for users: fits to their own points and values, in their own units.
import type { ThalwegError } from '../errors.js';
import {
  multiplyByTransposed,
  multiplyTransposedVector,
  multiplyVector,
} from '../kernels/products.js';
import { decomposeSingular } from '../kernels/svd.js';
import { type Matrix, row } from '../numerics/matrix.js';
import { norm, subtract } from '../numerics/vector.js';
import { invalidArgument } from '../validation/arguments.js';
import { readOptions } from '../validation/option-reader.js';
import { estimateCorrelation } from './kriging/estimate.js';
import { KrigingModel } from './kriging/model.js';
import { RADIAL_BASES, radialBasis, type RadialBasisName } from './rbf/basis.js';
import { factorSmoothed } from './rbf/smoothing.js';
import { RbfSystem } from './rbf/system.js';
import { TrainingSet } from './training-set.js';

/** Points that are thinner than this in some direction, for their width, are taken to be flat. */
const FLAT = 1e-7;

export interface Surrogate {
  value(x: ArrayLike<number>): number;
  gradient(x: ArrayLike<number>): number[];
  /** For each point, its value less the prediction without it. NaN if the others give none. */
  readonly leaveOneOut: readonly number[];
  /** The root mean square of those: the error to expect at a new point. */
  readonly leaveOneOutError: number;
}

export interface KrigingSurrogate extends Surrogate {
  /** Of the prediction at x. It leaves out the noise of a new measurement. */
  variance(x: ArrayLike<number>): number;
  /** For each variable, the distance over which the correlation falls to 1/e. */
  readonly lengths: readonly number[];
  /** The estimated standard deviation of the noise, with `noisy`. Otherwise 0. */
  readonly noise: number;
}

export interface RbfFitOptions {
  /** Default `'cubic'`. */
  readonly basis?: RadialBasisName;
  /** The length in the multiquadrics and the Gaussian, as a share of each variable's range. */
  readonly shape?: number;
  /** Smooths the values rather than interpolating them. */
  readonly noisy?: boolean;
}

export interface KrigingFitOptions {
  /** What the prediction returns to, far from the points. Default `'constant'`. */
  readonly trend?: 'constant' | 'linear';
  /** Estimates the noise, and smooths the values rather than interpolating them. */
  readonly noisy?: boolean;
}

/** Fits radial basis functions and a linear polynomial to the values at the points. */
export function fitRbf(
  points: readonly ArrayLike<number>[],
  values: ArrayLike<number>,
  options: RbfFitOptions = {},
): Surrogate {
  const { name, shape, noisy } = readOptions(options, 'options', (read) => ({
    name: read.choice('basis', RADIAL_BASES) ?? 'cubic',
    shape: read.number('shape', { min: 1e-6, max: 1e6 }) ?? 0.5,
    noisy: read.flag('noisy') ?? false,
  }));
  const data = new TrainingSet(points, values, noisy);
  const hull = directionsOfHull(data.points);
  const centres = multiplyByTransposed(data.points, hull);
  const basis = radialBasis(name, { shape: 2 * shape, tail: 'linear' });
  const system = noisy
    ? factorSmoothed(centres, data.values, basis)
    : RbfSystem.factorSafely(centres, basis);
  if (!system) throw noTrend('Remove a variable that depends on the others.');
  const model = system.fit(data.values);
  return describe(data, system.leaveOneOut(model), (x, gradient) => {
    const slope = gradient && new Float64Array(hull.rows);
    const value = model.value(multiplyVector(hull, x), slope);
    if (slope) multiplyTransposedVector(hull, slope, gradient);
    return value;
  });
}

/** Fits a Gaussian process, with the likeliest correlation length for each variable. */
export function fitKriging(
  points: readonly ArrayLike<number>[],
  values: ArrayLike<number>,
  options: KrigingFitOptions = {},
): KrigingSurrogate {
  const { trend, noisy } = readOptions(options, 'options', (read) => ({
    trend: read.choice('trend', ['constant', 'linear']) ?? 'constant',
    noisy: read.flag('noisy') ?? false,
  }));
  const data = new TrainingSet(points, values, noisy);
  const observations = { points: data.points, values: data.values, trend };
  const isSpanned = trend === 'constant' || directionsOfHull(data.points).rows === data.axes.length;
  const correlation = isSpanned ? estimateCorrelation(observations, noisy) : undefined;
  const model = correlation && KrigingModel.fit(observations, correlation);
  if (!model) throw noTrend('Use the trend "constant", or add points.');
  const deviation = data.output.half * Math.sqrt(model.processVariance);
  return {
    ...describe(data, model.leaveOneOut(), (x, gradient) => model.value(x, gradient)),
    variance: (x) => deviation * (deviation * model.relativeVariance(data.scalePoint(x))),
    lengths: data.axes.map(({ half }, i) => half / correlation.scales[i] || Infinity),
    noise: noisy ? deviation * Math.sqrt(correlation.nugget) : 0,
  };
}

function noTrend(fix: string): ThalwegError {
  const cause = 'The points lie in a line or plane, so they do not determine a linear trend.';
  return invalidArgument(`${cause} ${fix}`);
}

/** Orthonormal rows that span the differences of the points. */
function directionsOfHull(points: Matrix): Matrix {
  const differences = { ...points, data: points.data.slice() };
  for (let i = 0; i < points.rows; i++)
    subtract(row(points, i), row(points, 0), row(differences, i));
  const { values, right } = decomposeSingular(differences);
  return { ...right, rows: values.filter((value) => value > FLAT * values[0]).length };
}

/** Takes a model of the scaled data back to the user's units. */
function describe(
  data: TrainingSet,
  errors: Float64Array,
  predict: (x: Float64Array, gradient?: Float64Array) => number,
): Surrogate {
  const { middle, half } = data.output;
  const leaveOneOut = data.restoreErrors(errors);
  const defined = Float64Array.from(leaveOneOut).filter(Number.isFinite);
  return {
    value: (x) => middle + half * predict(data.scalePoint(x)),
    gradient(x) {
      const gradient = new Float64Array(data.axes.length);
      predict(data.scalePoint(x), gradient);
      return data.axes.map((axis, i) => axis.divide(half * gradient[i]));
    },
    leaveOneOut,
    leaveOneOutError: norm(defined) / Math.sqrt(defined.length),
  };
}
