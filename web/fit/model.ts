// A typed model. Its names are x, the table's columns, and parameters: all the rest.
import { compileFormula } from '../formula/compile.js';
import { InputError } from '../shared/mistake.js';

const MAX_PARAMETERS = 20;
const LEFT_SIDE = /^\s*[\p{L}_][\p{L}\p{N}_]*\s*(\(\s*\p{L}+\s*\)\s*)?=(?!=)/u;
const UNIT = /\s*[([].*$/;

export interface Model {
  readonly parameters: readonly string[];
  /** The table's columns that it reads. The first is x. */
  readonly inputs: readonly number[];
  /** The prediction for each row, which starts with the values of `inputs`. */
  predict(parameters: readonly number[], rows: readonly (readonly number[])[]): number[];
}

export function readModel(text: string, columns: readonly string[], x: number, y: number): Model {
  const names = columns.map((name) => name.replace(UNIT, ''));
  const parameters: string[] = [];
  const inputs = [x];
  const slotOf = (name: string): number | undefined => {
    const column = name === 'x' ? x : names.indexOf(name);
    if (column === y || (column < 0 && name === 'y'))
      throw new InputError(
        'model',
        `"${name}" is what is being fitted, so the model cannot use it.`,
      );
    if (column >= 0) return MAX_PARAMETERS + indexIn(inputs, column);
    return name === 'pi' || name === 'π' ? undefined : indexIn(parameters, name);
  };
  // A left side such as "y =" becomes spaces, so that a mistake's position still holds.
  const right = text.replace(LEFT_SIDE, (left) => ' '.repeat(left.length));
  const formula = compileFormula(right, { field: 'model', slotOf });
  if (parameters.length === 0)
    throw new InputError('model', 'Give the model a parameter to fit, as a and b are in a*x + b.');
  if (parameters.length > MAX_PARAMETERS)
    throw new InputError('model', `A model may have at most ${MAX_PARAMETERS} parameters here.`);
  const values = new Float64Array(MAX_PARAMETERS + inputs.length);
  return {
    parameters,
    inputs,
    predict(point, rows) {
      values.set(point);
      return rows.map((row) => {
        for (let i = 0; i < inputs.length; i++) values[MAX_PARAMETERS + i] = row[i];
        return formula(values);
      });
    },
  };
}

/** Adds the item if it is new. */
function indexIn<T>(list: T[], item: T): number {
  return list.includes(item) ? list.indexOf(item) : list.push(item) - 1;
}
