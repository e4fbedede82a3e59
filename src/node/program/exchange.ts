// How each kind of program is given its trial, and where its outcome is found.
import { copyFileSync, existsSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import type { Trial } from '../../engine/types.js';
import { type DakotaOptions, parametersText, resultsReader } from '../../formats/dakota.js';
import { exactText } from '../../formats/number.js';
import {
  lastOutcomeReader,
  namedReader,
  type OutputReader,
  positionalReader,
  residualsReader,
} from '../../formats/output-readers.js';
import { fillText, type Substitutions } from '../../formats/template.js';
import type { Program, Study } from '../study/types.js';

export interface Attempt {
  readonly trial: Trial;
  readonly folder: string;
  /** The program's working folder. */
  readonly cwd: string;
  readonly values: Substitutions;
}

export interface Exchange {
  /** To follow the command's own. */
  readonly arguments: readonly string[];
  readonly reader: OutputReader;
  /** What the reader needs, in words. */
  readonly expected: string;
  /** Where the outcome is, if not in what the program prints. */
  readonly file?: string;
  tidy?(): void;
}

export function prepareExchange(
  study: Study,
  { protocol, command }: Program,
  attempt: Attempt,
): Exchange {
  const { outputs } = study;
  if (protocol.kind === 'dakota')
    return dakotaExchange(study, protocol, basename(command[0]), attempt);
  if (protocol.kind === 'nomad') {
    const input = join(attempt.folder, 'input.txt');
    writeFileSync(input, `${attempt.trial.x.map(exactText).join(' ')}\n`);
    const file = protocol.redirection ? undefined : `${input}.output`;
    return {
      arguments: [input],
      reader: positionalReader(outputs ?? {}),
      expected: 'line of numbers',
      file,
    };
  }
  const file =
    protocol.outputFile && resolve(attempt.cwd, fillText(protocol.outputFile, attempt.values));
  // One left by an earlier trial must not pass for this one's.
  if (file && !file.startsWith(attempt.folder)) rmSync(file, { force: true });
  if (protocol.kind === 'residuals')
    return { arguments: [], reader: residualsReader(), expected: 'line of numbers', file };
  if (!outputs)
    return {
      arguments: [],
      reader: lastOutcomeReader(),
      expected: 'line that is a number or a JSON outcome',
      file,
    };
  const expected = `line such as "${Object.keys(outputs)[0]} = 1.5"`;
  return { arguments: [], reader: namedReader(outputs), expected, file };
}

/** Where trials share a folder, the files carry the evaluation's number, as with Dakota's file_tag. */
function dakotaExchange(
  { settings, outputs = {} }: Study,
  options: DakotaOptions,
  driver: string,
  { trial, folder, cwd }: Attempt,
): Exchange {
  const { parametersFile = 'params.in', resultsFile = 'results.out' } = options;
  const isShared = cwd !== folder;
  const names = [parametersFile, resultsFile].map((name) =>
    isShared ? `${name}.${trial.id + 1}` : name,
  );
  const [parameters, results] = names.map((name) => resolve(cwd, name));
  rmSync(results, { force: true });
  writeFileSync(parameters, parametersText(trial, settings.variables, outputs, options, driver));
  return {
    arguments: names,
    reader: resultsReader(outputs, options),
    expected: 'values',
    file: results,
    tidy() {
      for (const path of isShared ? [parameters, results] : []) {
        if (existsSync(path)) copyFileSync(path, join(folder, basename(path)));
        rmSync(path, { force: true });
      }
    },
  };
}
