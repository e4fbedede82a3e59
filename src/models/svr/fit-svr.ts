import { matrixToRows, row } from '../../numerics/matrix.js';
import { checkLimit } from '../../validation/arguments.js';
import { readOptions } from '../../validation/option-reader.js';
import { countTerms } from '../quadratic/basis.js';
import { gradientAt, valueAt } from '../quadratic/quadratic.js';
import { TrainingSet } from '../training-set.js';
import { fitSupportVectors } from './support-vectors.js';

export interface SvrFitOptions {
  /** Default 2. */
  readonly degree?: 1 | 2;
  /** The error that costs nothing, in the units of the values. Default 0. */
  readonly epsilon?: number;
  /** The cost C of each unit of error beyond that. Default: 1e8 times half the range of the values. */
  readonly penalty?: number;
}

export interface SvrFit {
  value(x: ArrayLike<number>): number;
  gradient(x: ArrayLike<number>): number[];
  readonly hessian: number[][];
  /** The greatest error beyond `epsilon` at the points. */
  readonly slack: number;
}

const MAX_TERMS = 500;

/** Fits a linear function or a quadratic by support vector regression. Outliers barely move it. */
export function fitSvr(
  points: readonly ArrayLike<number>[],
  values: ArrayLike<number>,
  options: SvrFitOptions = {},
): SvrFit {
  const data = new TrainingSet(points, values, true);
  const { axes, output } = data;
  const tube = readOptions(options, 'options', (read) => ({
    degree: read.integer('degree', { min: 1, max: 2 }) === 1 ? (1 as const) : (2 as const),
    epsilon: output.divide(read.number('epsilon', { min: 0 }) ?? 0),
    penalty: output.divide(read.number('penalty', { above: 0 }) ?? 0) || 1e8,
  }));
  checkLimit(
    countTerms(axes.length, tube.degree),
    'terms in the model',
    MAX_TERMS,
    'Use a lower degree or fewer variables.',
  );

  const scaled = Array.from(data.values, (_, i) => row(data.points, i));
  const ball = { center: new Float64Array(axes.length), radius: 1 };
  const { model, slack } = fitSupportVectors(scaled, data.values, ball, tube);
  const toUser = (slopes: ArrayLike<number>): number[] =>
    axes.map((axis, i) => axis.divide(output.half * slopes[i]));
  return {
    value: (x) => output.middle + output.half * valueAt(model, data.scalePoint(x)),
    gradient: (x) => toUser(gradientAt(model, data.scalePoint(x))),
    hessian: matrixToRows(model.hessian).map((entries, i) =>
      toUser(entries).map((entry) => axes[i].divide(entry)),
    ),
    slack: output.half * slack,
  };
}
