// How each kind of program is given its trial, and where its outcome is found.
import { copyFileSync, existsSync, rmSync, writeFileSync } from 'node:fs';
import { basename, isAbsolute, join, relative, resolve } from 'node:path';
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
import { fillText, placeholdersIn, type Substitutions } from '../../formats/template.js';
import { invalidOption } from '../../validation/values.js';
import type { Program, Study } from '../study/types.js';
import { isTemplate } from './command.js';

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

/** Trials that ran at once would read each other's outcomes. */
export function refuseSharedOutput({ protocol, runIn }: Program, parallel: number): void {
  const file = 'outputFile' in protocol ? protocol.outputFile : undefined;
  if (
    file === undefined ||
    parallel === 1 ||
    placeholdersIn(file).some((name) => /^trial(?:Folder)?$/.test(name))
  )
    return;
  if (runIn === 'study' || isAbsolute(file) || /^\.\.|^\{studyFolder\}/.test(file)) {
    throw invalidOption(
      `outputFile is one file for all trials, so they cannot run in parallel. Put {trial} in its name, or have each write it in its own folder.`,
    );
  }
}

export function prepareExchange(study: Study, program: Program, attempt: Attempt): Exchange {
  const { protocol, command } = program;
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
  // One left by an earlier trial, or copied among the files, must not pass for this one's.
  if (file && !isTemplate(program, relative(attempt.folder, file))) rmSync(file, { force: true });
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
