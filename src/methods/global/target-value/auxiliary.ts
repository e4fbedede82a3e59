// The auxiliary problems: global minimisation of a cheap function over a box with integer variables.
import { createMatrix, type Matrix, matrixFromRows, row } from '../../../numerics/matrix.js';
import { clamp, indexOfMinimum } from '../../../numerics/vector.js';
import type { Point, Problem } from '../../contract.js';
import { latticePoints, latticeSize } from '../../shared/lattice.js';
import { minimizeSmooth, type SmoothMinimum } from '../../shared/minimize-smooth.js';

export interface CheapFunction {
  value(x: Point, gradient?: Float64Array): number;
  values(points: Matrix): Float64Array;
}

export type SearchBox = Pick<Problem, 'lower' | 'upper' | 'integer' | 'random'>;

const SAMPLES_PER_VARIABLE = 300;
const MOST_SAMPLES = 3000;
const DESCENTS = 3;
const MOST_INTEGER_MOVES = 100;

/** The point at `shares` of the way across the box. Whole numbers get equal shares. */
export function placeInBox(shares: Float64Array, { lower, upper, integer }: SearchBox): Point {
  for (let i = 0; i < shares.length; i++) {
    const width = upper[i] - lower[i];
    const offset = integer[i] ? Math.floor(shares[i] * (width + 1)) : shares[i] * width;
    shares[i] = Math.min(upper[i], lower[i] + offset);
  }
  return shares;
}

/** The lowest point found that `accepts` allows. `seeds` are descended along with the best samples. */
export function minimizeCheap(
  f: CheapFunction,
  box: SearchBox,
  seeds: readonly Point[],
  accepts: (x: Point) => boolean = () => true,
): SmoothMinimum | undefined {
  const count = Math.min(MOST_SAMPLES, SAMPLES_PER_VARIABLE * box.lower.length);
  const isSmall = latticeSize(box) <= count;
  const points = isSmall ? matrixFromRows([...latticePoints(box)]) : sample(box, count);
  const values = f.values(points);
  const leaders: SmoothMinimum[] = [];
  for (let tries = 0; tries < points.rows && leaders.length < DESCENTS; tries++) {
    const j = indexOfMinimum(values);
    const x = row(points, j).slice();
    if (accepts(x)) leaders.push({ x, value: values[j] });
    values[j] = NaN;
  }
  const starts = isSmall ? [] : [...leaders.map(({ x }) => x), ...seeds];
  const found = [
    ...leaders,
    ...starts.map((x) => descend(f, box, x)).filter(({ x }) => accepts(x)),
  ];
  return found[indexOfMinimum(found.map(({ value }) => value))];
}

function sample(box: SearchBox, count: number): Matrix {
  const points = createMatrix(count, box.lower.length);
  for (let k = 0; k < points.data.length; k++) points.data[k] = box.random.uniform();
  for (let j = 0; j < count; j++) placeInBox(row(points, j), box);
  return points;
}

/** Solves the relaxation and rounds it, moves the integers by one while that helps, and polishes the rest. */
function descend(f: CheapFunction, box: SearchBox, start: Point): SmoothMinimum {
  const { lower, upper, integer } = box;
  const smooth = (x: Point, gradient?: Float64Array): number => f.value(x, gradient);
  const effort = { maxIterations: 30, tolerance: 1e-6 };
  const relaxed = minimizeSmooth(smooth, start, box, effort);
  if (!integer.includes(true)) return relaxed;

  let choices = [start, relaxed.x.map((value, i) => (integer[i] ? Math.round(value) : value))];
  let x = start;
  for (let move = 0; move < MOST_INTEGER_MOVES; move++) {
    const winner = indexOfMinimum(f.values(matrixFromRows(choices)));
    if (winner === 0 && move > 0) break;
    x = choices[winner];
    choices = [x, ...neighbours(x, box)];
  }
  const pin = (bound: number, i: number): number => (integer[i] ? x[i] : bound);
  return minimizeSmooth(smooth, x, { lower: lower.map(pin), upper: upper.map(pin) }, effort);
}

function neighbours(x: Point, { lower, upper, integer }: SearchBox): Point[] {
  return integer.flatMap((whole, axis) =>
    (whole ? [-1, 1] : []).map((step) =>
      x.map((value, i) => (i === axis ? clamp(value + step, lower[i], upper[i]) : value)),
    ),
  );
}
