// Translates a NOMAD parameter file into the options of a study.
import { show, suggest } from '../../validation/messages.js';
import { parseNumber } from '../number.js';
import type { OutputRole, Outputs } from '../outputs.js';
import { isBracket, parseEntries } from './entries.js';
import { NomadFile } from './file.js';
import { readVariables } from './variables.js';

export interface NomadProblem {
  readonly options: Record<string, unknown>;
  /** The words of BB_EXE. One that starts with `$` is not a file of the problem's. */
  readonly command: readonly string[];
  readonly outputs: Outputs;
  /** False if the program writes `<input file>.output` itself. */
  readonly redirection: boolean;
  /** What has no effect here, for the user to be told. */
  readonly ignored: readonly string[];
}

const THREADS = ['NB_THREADS_PARALLEL_EVAL', 'NB_THREADS_OPENMP'];
const FRAMES = { initialStep: 'INITIAL', xTolerance: 'MIN' };
const ROLES: Readonly<Record<string, OutputRole>> = {
  OBJ: 'objective',
  ...Object.fromEntries(['PB', 'CSTR', 'EB', 'PEB', 'F'].map((type) => [type, 'inequality'])),
  ...Object.fromEntries(
    ['CNT_EVAL', 'NOTHING', 'EXTRA_O', 'BBO_UNDEFINED', '-', 'STAT_AVG', 'STAT_SUM'].map((type) => [
      type,
      'ignore',
    ]),
  ),
};

/** `readFile` gives the text of a file that X0 names. */
export function parseNomad(
  text: string,
  name: string,
  readFile: (path: string) => string,
): NomadProblem {
  const file = new NomadFile(parseEntries(text, name), name);
  const { lower, upper, integer, x0 } = readVariables(file, readFile);
  const positive = (keyword: string): number | undefined => {
    const value = file.last(keyword)?.number();
    return value !== undefined && value > 0 ? value : undefined;
  };
  const seed = file.last('SEED')?.values[0] ?? '';
  const options: Record<string, unknown> = {
    x0,
    lower,
    upper,
    integer: integer.length > 0 ? integer : undefined,
    maxEvaluations: leastOf(positive('MAX_BB_EVAL'), positive('MAX_EVAL')),
    maxSeconds: positive('MAX_TIME'),
    parallel: THREADS.map(positive).find(Boolean),
    target: file.last('F_TARGET')?.number(),
    constraintTolerance: positive('H_MIN'),
    seed: parseNumber(seed),
  };
  for (const [option, prefix] of Object.entries(FRAMES)) {
    const keyword = file.last(`${prefix}_POLL_SIZE`)?.keyword ?? `${prefix}_FRAME_SIZE`;
    const sizes = file.numbers(keyword, (i) => upper[i] - lower[i]);
    const isWhole = sizes.every((size, i) => size !== undefined || lower[i] === upper[i]);
    if (!file.last(keyword)) continue;
    if (isWhole) options[option] = sizes.map((size) => size || 1);
    else file.ignored.add(`${keyword} (it is not given for every variable)`);
  }
  const command = file
    .required('BB_EXE', 'BB_EXE bb.exe')
    .values.join(' ')
    .split(/\s+/)
    .filter(Boolean);
  const outputs = readOutputTypes(file);
  const redirection = file.last('BB_REDIRECTION')?.flag() ?? true;
  return { options, command, outputs, redirection, ignored: [...file.ignored] };
}

function leastOf(a: number | undefined, b: number | undefined): number | undefined {
  return a === undefined || b === undefined ? (a ?? b) : Math.min(a, b);
}

function readOutputTypes(file: NomadFile): Outputs {
  if (!file.last('BB_OUTPUT_TYPE')) return { OBJ: 'objective' };
  const entry = file.required('BB_OUTPUT_TYPE', 'BB_OUTPUT_TYPE OBJ PB');
  const types = entry.values.filter((value) => !isBracket(value)).map((type) => type.toUpperCase());
  const unknown = types.find((type) => !Object.hasOwn(ROLES, type));
  if (unknown)
    throw entry.invalid(`has the type ${show(unknown)}. ${suggest(unknown, Object.keys(ROLES))}`);
  const objectives = types.filter((type) => type === 'OBJ').length;
  if (objectives !== 1)
    throw entry.invalid(
      `has OBJ ${objectives} times, and Thalweg optimises one objective. Keep one.`,
    );
  if (types.includes('CNT_EVAL')) file.ignored.add('CNT_EVAL (every evaluation counts)');
  const nameOf = (type: string, i: number): string =>
    type === 'OBJ' ? type : `${type === '-' ? 'NOTHING' : type}_${i}`;
  return Object.fromEntries(types.map((type, i) => [nameOf(type, i), ROLES[type]]));
}
