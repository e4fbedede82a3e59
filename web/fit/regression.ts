// Fits a typed model to a pasted table, and says how well.
import type { Result } from '../../src/index.js';
import { covarianceOf } from '../../src/estimate/sensitivity/covariance.js';
import { formatCount } from '../../src/report/format.js';
import { extent } from '../../src/report/plots/scale.js';
import { InputError, readOptionalNumber } from '../shared/mistake.js';
import { type Model, readModel } from './model.js';
import { parseTable, readRows, type TableText } from './observations.js';
import { residualsOf, type Rows, search } from './search.js';

const CURVE_POINTS = 400;
const DIFFERENCE_STEP = 1e-5;

/** The Fit form. `x` and `y` are column numbers, and `start-a` is the start of a. */
export type FitForm = TableText & Readonly<Record<'x' | 'y' | 'model' | `start-${string}`, string>>;

export interface Fit extends Pick<Result, 'status' | 'message'> {
  /** The standard error is infinite where the data do not settle the parameter. */
  readonly parameters: readonly { name: string; value: number; error: number }[];
  readonly labels: { readonly x: string; readonly y: string };
  readonly x: readonly number[];
  readonly y: readonly number[];
  readonly residuals: readonly number[];
  /** Absent if the model reads other columns besides x. */
  readonly curve: { readonly x: number[]; readonly y: number[] } | undefined;
  readonly rootMeanSquare: number;
  readonly rSquared: number;
  /** The lines of the rows that lack a number. */
  readonly skipped: readonly number[];
}

export async function fit(form: FitForm, signal: AbortSignal): Promise<Fit> {
  const table = parseTable(form);
  const [across, up] = [Number(form.x), Number(form.y)];
  if (across === up) throw new InputError('y', 'Choose different columns for x and y.');
  const model = readModel(form.model, table.columns, across, up);
  const { rows, skipped } = readRows(table, [...model.inputs, up]);
  if (rows.length < model.parameters.length) {
    const [wanted, given] = [
      formatCount(model.parameters.length, 'parameter'),
      formatCount(rows.length, 'complete row'),
    ];
    throw new InputError('model', `The model has ${wanted}, but the table has only ${given}.`);
  }
  const starts = model.parameters.map((name) =>
    readOptionalNumber(`start-${name}`, form[`start-${name}`] ?? ''),
  );
  const { x: point, value, status, message } = await search(model, rows, starts, signal);
  const errors = standardErrors(model, rows, point);
  const [x, y] = [0, model.inputs.length].map((column) => rows.map((row) => row[column]));
  const mean = y.reduce((sum, measured) => sum + measured) / y.length;
  return {
    status,
    message,
    parameters: model.parameters.map((name, i) => ({ name, value: point[i], error: errors[i] })),
    labels: { x: table.columns[across], y: table.columns[up] },
    x,
    y,
    residuals: residualsOf(model, rows, point),
    curve: model.inputs.length === 1 ? curveOf(model, point, x) : undefined,
    rootMeanSquare: Math.sqrt(value / rows.length),
    rSquared: 1 - value / y.reduce((sum, measured) => sum + (measured - mean) ** 2, 0),
    skipped,
  };
}

function curveOf(
  model: Model,
  point: readonly number[],
  measuredAt: readonly number[],
): Fit['curve'] {
  const [low, high] = extent([measuredAt]);
  const x = Array.from(
    { length: CURVE_POINTS + 1 },
    (_, i) => low + ((high - low) * i) / CURVE_POINTS,
  );
  return {
    x,
    y: model.predict(
      point,
      x.map((value) => [value]),
    ),
  };
}

function standardErrors(model: Model, rows: Rows, point: number[]): number[] {
  const slopes = point.map((value, i) => {
    const step = DIFFERENCE_STEP * (Math.abs(value) || 1);
    const [above, below] = [step, -step].map((move) =>
      model.predict(point.with(i, value + move), rows),
    );
    return Float64Array.from(above, (high, row) => (high - below[row]) / (2 * step));
  });
  const covariance = covarianceOf(slopes, Float64Array.from(residualsOf(model, rows, point)));
  return covariance?.standardErrors ?? point.map(() => Infinity);
}
