import { text as readAll } from 'node:stream/consumers';
import type { Command } from 'commander';
import { ThalwegError } from '../../errors.js';
import { parseLooseJson } from '../../formats/json.js';
import { parseNumber } from '../../formats/number.js';
import { failure, type Outputs, type Reading, readingFrom } from '../../formats/outputs.js';
import { journalOf } from '../../node/options.js';
import { openLedger } from '../../node/study/open.js';
import { checkOutcome } from '../../problem/outcome.js';
import { show, suggest } from '../../validation/messages.js';
import type { Context } from '../context.js';
import { examples, journalFlag, STUDY_OR_JOURNAL, wholeNumber } from '../flags.js';
import { describeTrial } from '../progress.js';
import { bestSoFar } from '../summary.js';

interface Flags {
  journal?: string;
  failed?: true | string;
  outcome?: string;
}

export function addTell(program: Command, context: Context): void {
  program
    .command('tell')
    .summary('record the outcome of a trial')
    .description(
      'Records the outcome of a trial from ask, in any order. It is on disk when the command returns.',
    )
    .argument('<study>', STUDY_OR_JOURNAL)
    .argument('<id>', "the trial's id", wholeNumber(0))
    .argument('[value...]', "the value, or name=value for each of the study's outputs")
    .option('--failed [reason]', 'the evaluation gave no value')
    .option('--outcome <json>', 'residuals or constraints too; - reads it from standard input')
    .addOption(journalFlag())
    .addHelpText(
      'after',
      examples(
        'thalweg tell study.yaml 3 -2.5',
        'thalweg tell study.yaml 4 mass=12.1 stress=180',
        'thalweg tell study.yaml 5 --failed "the sample cracked"',
        `thalweg tell study.yaml 6 --outcome '{"value": 1.2, "inequalities": [-0.3]}'`,
      ),
    )
    .action((path: string, id: number, values: string[], flags: Flags) =>
      tell(context, path, id, values, flags),
    );
}

/** Gives values such as -1.5D+03 and -inf a typographic minus, so that they do not pass for flags. */
export function withSafeNegatives(words: readonly string[]): string[] {
  const isValue = (word: string, i: number): boolean =>
    words[0] === 'tell' && i > 2 && parseNumber(word) !== undefined && !/^--\w/.test(words[i - 1]);
  return words.map((word, i) => (isValue(word, i) ? word.replace(/^-/, '−') : word));
}

function badValue(message: string): ThalwegError {
  return new ThalwegError('invalid-outcome', message);
}

async function tell(
  context: Context,
  path: string,
  id: number,
  values: string[],
  flags: Flags,
): Promise<void> {
  const { failed } = flags;
  if (
    [values.length > 0, failed !== undefined, flags.outcome !== undefined].filter(Boolean)
      .length !== 1
  )
    throw badValue(
      `Give just one of: a value, --failed, --outcome. For example: thalweg tell ${path} ${id} -2.5`,
    );
  const json = flags.outcome === '-' ? await readAll(context.streams.input) : flags.outcome;
  const { recorded } = await openLedger(journalOf({ path }, flags), 'brief');
  try {
    const { outcome, outputs } =
      failed !== undefined
        ? failure(failed === true ? 'no reason given' : failed)
        : json !== undefined
          ? fromJson(json, id)
          : fromValues(values, recorded.study?.outputs);
    recorded.tell(id, outcome, { outputs });
    const { result, run } = recorded;
    const feasible = run.ledger.isFeasible(run.ledger.trials[id]);
    const best = run.ledger.noisy || run.settings.uncertainty ? '' : bestSoFar(result);
    context.say(`Recorded ${describeTrial({ id, outcome, feasible })}${best && `; ${best}`}`);
  } finally {
    recorded.close();
  }
}

function fromJson(json: string, id: number): Reading {
  const outcome = parseLooseJson(json.trim());
  if (outcome !== undefined)
    return { outcome: checkOutcome(outcome, `The outcome of trial ${id}`) };
  throw badValue(
    `--outcome ${show(json)} is not JSON. Quote it whole, as in '{"value": 1.2, "inequalities": [-0.3]}'.`,
  );
}

function fromValues(texts: readonly string[], outputs: Outputs | undefined): Reading {
  const number = (text: string): number => {
    const value = parseNumber(text);
    if (value !== undefined) return value;
    throw badValue(`${show(text)} is not a number. Write it as in -2.5 or 1e-3, or use --failed.`);
  };
  if (!outputs) {
    if (texts.length === 1) return { outcome: checkOutcome(number(texts[0]), 'The value') };
    throw badValue(
      `There are ${texts.length} values. Give one, or use --outcome, or name the study's outputs.`,
    );
  }
  const names = Object.keys(outputs);
  const given = new Map<string, number>();
  texts.forEach((text, i) => {
    const equals = text.lastIndexOf('=');
    const name = equals < 0 ? names[i] : text.slice(0, equals);
    if (!names.includes(name))
      throw badValue(
        `${show(text)} is not one of the study's outputs. ${suggest(name ?? text, names)}`,
      );
    if (given.has(name)) throw badValue(`${name} is given twice. Remove one.`);
    given.set(name, number(text.slice(equals + 1)));
  });
  const missing = names.find((name) => !given.has(name) && outputs[name] !== 'ignore');
  if (missing)
    throw badValue(`The output ${missing} has no value. Add ${missing}=VALUE, or use --failed.`);
  return readingFrom(outputs, (name) => given.get(name));
}
