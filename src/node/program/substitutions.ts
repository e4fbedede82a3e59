// What the placeholders of a trial stand for, and whether a study uses them sensibly.
import type { Trial } from '../../engine/types.js';
import { ThalwegError } from '../../errors.js';
import { exactText } from '../../formats/number.js';
import { placeholdersIn, type Substitutions } from '../../formats/template.js';
import type { Settings } from '../../problem/settings.js';
import { nominalScenario } from '../../problem/uncertainty.js';
import { nearest } from '../../validation/messages.js';
import type { Notify, Study } from '../study/types.js';

/** A trial with no scenario of its own is for the nominal one. */
export function withScenario(trial: Trial, { uncertainty }: Settings): Trial {
  if (!uncertainty || trial.u) return trial;
  return { ...trial, u: [...nominalScenario(uncertainty)] };
}

/** A parameter takes precedence over any other meaning of its name. */
export function substitutionsFor(trial: Trial, study: Study, trialFolder: string): Substitutions {
  const { id, x, params, u, fidelity = 'exact', errorBound = 0 } = trial;
  const values = new Map<string, string | string[]>([
    ['trial', String(id)],
    ['trialFolder', trialFolder],
    ['studyFolder', study.folder],
    ['fidelity', fidelity],
    ['errorBound', exactText(errorBound)],
  ]);
  const addVector = (name: string, vector: readonly number[]): void => {
    values.set(name, vector.map(exactText));
    vector.forEach((value, i) => values.set(`${name}[${i}]`, exactText(value)));
  };
  if (u) addVector('u', u);
  if (!params) addVector('x', x);
  study.settings.variables.forEach(({ name }, i) => {
    if (!params) return;
    const value = params[name];
    if (u?.length === x.length) values.set(`u.${name}`, exactText(u[i]));
    values.set(name, typeof value === 'number' ? exactText(value) : String(value));
  });
  return values;
}

/** Text in which placeholders are filled. */
export interface Fillable {
  /** What messages call it. */
  readonly where: string;
  readonly text: string;
  readonly isArgument: boolean;
}

/** Refuses a placeholder that is surely a slip, and mentions those that may be. */
export function checkPlaceholders(
  fillables: readonly Fillable[],
  known: Substitutions,
  { settings, program }: Study,
  notify: Notify,
): void {
  const found = fillables.flatMap((fillable) =>
    placeholdersIn(fillable.text).map((name) => ({ name, ...fillable })),
  );
  const used = new Set(found.map(({ name }) => name));
  const names = settings.variables.map(({ name }) => name);
  const free = settings.variables
    .filter(({ lower, upper }) => lower < upper)
    .map(({ name }) => name);
  const unused = !settings.named && used.has('x') ? [] : free.filter((name) => !used.has(name));
  const foreign = new Set<string>();
  for (const { name, where, text, isArgument } of found) {
    if (known.has(name) || !/^[\p{L}_][\p{L}\d_.-]*(?:\[\d+\])?$/u.test(name)) continue;
    const isWholeArgument = isArgument && text.replace(/^[\w-]+=/, '') === `{${name}}`;
    const meant = nearest(name, unused) ?? (isWholeArgument ? nearest(name, names) : undefined);
    if (isWholeArgument || (meant && !isArgument)) {
      const line = isArgument
        ? ''
        : `, line ${text.slice(0, text.indexOf(`{${name}}`)).split('\n').length}`;
      const advice = meant
        ? `Did you mean {${meant}}?`
        : `The parameters are: ${names.slice(0, 20).join(', ')}.`;
      throw new ThalwegError(
        isArgument ? 'invalid-command' : 'invalid-file',
        `${where}${line}: the placeholder {${name}} is not a parameter. ${advice}`,
      );
    }
    if (!isArgument) foreign.add(`{${name}}`);
  }
  if (foreign.size > 0)
    notify(
      `Left as they are in the templates, since they are not parameters: ${[...foreign].slice(0, 10).join(', ')}.`,
    );
  if (program?.protocol.kind === 'dakota' || program?.protocol.kind === 'nomad') return;
  if (settings.uncertainty && ![...used].some((name) => /^u(?:$|[.[])/.test(name)))
    unused.push('u');
  if (unused.length > 0) {
    const list = unused
      .slice(0, 10)
      .map((name) => `{${name}}`)
      .join(', ');
    notify(`No argument or template holds ${list}, so the program must read trial.json.`);
  }
}
