// Least squares with no need for starting values: many guesses, of which ever fewer are refined.
import { minimizeAsync, type Result } from '../../src/index.js';
import { Random } from '../../src/kernels/random.js';
import { extent } from '../../src/report/plots/scale.js';
import { InputError } from '../shared/mistake.js';
import type { Model } from './model.js';

const GUESSES = 3000;
/** Guesses are compared on about this many rows. */
const SCOUTING_ROWS = 100;
/** How many go into each round, and their evaluations for each parameter. */
const ROUNDS = [
  { kept: 16, evaluations: 8 },
  { kept: 4, evaluations: 30 },
];
const FINAL = { evaluations: 500, seconds: 20 };

/** Each holds the model's inputs, and last the measured value. */
export type Rows = readonly (readonly number[])[];

interface Candidate {
  readonly x: number[];
  readonly value: number;
}

export function residualsOf(model: Model, rows: Rows, point: readonly number[]): number[] {
  return model.predict(point, rows).map((predicted, i) => rows[i][model.inputs.length] - predicted);
}

function candidateAt(model: Model, rows: Rows, x: number[]): Candidate {
  return {
    x,
    value: residualsOf(model, rows, x).reduce((sum, residual) => sum + residual * residual, 0),
  };
}

/** `starts` has `undefined` for each parameter that is to be guessed. */
export async function search(
  model: Model,
  rows: Rows,
  starts: readonly (number | undefined)[],
  signal: AbortSignal,
): Promise<Result & Candidate> {
  const refine = async (
    { x: x0, value }: Candidate,
    some: Rows,
    evaluations: number,
  ): Promise<Result & Candidate> => {
    const result = await minimizeAsync(
      (point) => ({ residuals: residualsOf(model, some, point) }),
      {
        x0,
        maxEvaluations: evaluations * (x0.length + 1),
        maxSeconds: FINAL.seconds,
        signal,
      },
    );
    return { ...result, x: result.x ?? x0, value: result.value ?? value };
  };
  const stride = Math.ceil(rows.length / SCOUTING_ROWS);
  const few = rows.filter((_, i) => i % stride === 0);
  let field = guesses(few, starts).map((x) => candidateAt(model, few, x));
  for (const { kept, evaluations } of ROUNDS) {
    const leaders = ranked(field).slice(0, kept);
    field = [];
    for (const leader of leaders) field.push(await refine(leader, few, evaluations));
  }
  const best = ranked(field.map(({ x }) => candidateAt(model, rows, x))).at(0);
  if (!best) {
    const advice = 'Look for a division by 0 or the log of a negative number, or give starts.';
    throw new InputError(
      'model',
      `No parameters were found that give a value for every row. ${advice}`,
    );
  }
  return refine(preferPositive(model, rows, best, starts), rows, FINAL.evaluations);
}

function ranked(candidates: readonly Candidate[]): Candidate[] {
  return candidates.filter(({ value }) => value < Infinity).sort((a, b) => a.value - b.value);
}

/** A parameter is usually an x, a y, a width, a rate, a slope or a pure number. Each is tried. */
function guesses(rows: Rows, starts: readonly (number | undefined)[]): number[][] {
  const random = new Random(1);
  const [xs, ys] = [rows.map((row) => row[0]), rows.map((row) => row[row.length - 1])];
  const [width, height] = [xs, ys]
    .map((values) => extent([values]))
    .map(([low, high]) => high - low || 1);
  const pick = <T>(list: readonly T[]): T => list[random.integer(list.length)];
  const about = (size: number): number => pick([1, 1, 1, -1]) * size * 10 ** random.uniform(-1, 1);
  const kinds = [
    () => pick(xs),
    () => pick(ys),
    () => about(1),
    () => about(height),
    () => about(width / 10),
    () => about(5 / width),
    () => about(height / width),
  ];
  const count = starts.includes(undefined) ? GUESSES : 1;
  return Array.from({ length: count }, () => starts.map((start) => start ?? pick(kinds)()));
}

/** A guessed width that appears only squared reads better without a minus. */
function preferPositive(
  model: Model,
  rows: Rows,
  best: Candidate,
  starts: readonly (number | undefined)[],
): Candidate {
  return starts.reduce((kept: Candidate, start, i) => {
    if (start !== undefined || kept.x[i] >= 0) return kept;
    const flipped = candidateAt(model, rows, kept.x.with(i, -kept.x[i]));
    return flipped.value <= kept.value ? flipped : kept;
  }, best);
}
