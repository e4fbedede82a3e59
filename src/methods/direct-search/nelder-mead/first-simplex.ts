import { factorLu } from '../../../kernels/lu.js';
import { matrixFromRows } from '../../../numerics/matrix.js';
import { isInBox, subtract } from '../../../numerics/vector.js';
import { checkRows, invalidOption } from '../../../validation/values.js';
import type { Point, Problem, Steps } from '../../contract.js';
import { Simplex } from '../simplex/simplex.js';
import { BoxFold } from './box-fold.js';

const NAME = 'methodOptions.simplex';

/** The start, and one step along each axis: upwards, unless a bound is in the way. */
export function axisVertices({ start, upper }: Problem): Point[] {
  const neighbours = Array.from(start, (value, i) => {
    const x = start.slice();
    x[i] = value + 1 <= upper[i] ? value + 1 : value - 1;
    return x;
  });
  return [start, ...neighbours];
}

/** The user's simplex in the method's coordinates. Throws if it is not a simplex in the box. */
export function givenVertices(problem: Problem, rows: readonly (readonly number[])[]): Point[] {
  const { dimension, user, lower, upper } = problem;
  if (rows.length !== dimension + 1) {
    throw invalidOption(
      `${NAME} has ${rows.length} rows, but ${dimension} free variables need ${dimension + 1}.`,
    );
  }
  const points = checkRows(NAME, rows, user.dimension).map((row) => user.fromPoint(row));
  const outside = points.findIndex((x) => !isInBox(x, lower, upper));
  if (outside >= 0) throw invalidOption(`${NAME}[${outside}] is outside the bounds. Move it in.`);
  const edges = points.slice(1).map((x) => subtract(x, points[0]));
  if (factorLu(matrixFromRows(edges)).singular)
    throw invalidOption(`${NAME} has no volume. Move a vertex out of the plane of the others.`);
  return points;
}

export function* evaluateSimplex(problem: Problem, points: readonly Point[]): Steps<Simplex> {
  const samples = yield points;
  const fold = new BoxFold(problem);
  const vertices = samples.map(({ x }) => fold.unfold(x));
  return new Simplex(vertices, samples, fold);
}
