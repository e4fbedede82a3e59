// Evaluates a trial by running the study's program in a folder of its own.
import fs from 'node:fs';
import { basename, delimiter, join, resolve } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { exactJson } from '../../engine/journal.js';
import { trialOf } from '../../engine/presentation.js';
import { Entry } from '../../engine/entry.js';
import type { Trial } from '../../engine/types.js';
import { LineSplitter } from '../../formats/lines.js';
import { failure, type Reading } from '../../formats/outputs.js';
import { fillArguments } from '../../formats/template.js';
import { joinWords, oneLine } from '../../formats/words.js';
import { type Evaluated, type Evaluator, timedOut } from '../evaluator.js';
import { codeOf, displayPath, fingerprint, MEGABYTE, onFile, statOf } from '../files.js';
import type { Notify, Program, Study } from '../study/types.js';
import { notStarted, type ResolvedCommand, resolveCommand } from './command.js';
import { type Attempt, type Exchange, prepareExchange } from './exchange.js';
import { Tail, TrialLog } from './log.js';
import { type Exit, runProcess } from './process.js';
import { checkPlaceholders, substitutionsFor, withScenario } from './substitutions.js';
import { readTemplate, type Template, writeTemplate } from './templates.js';

/** A larger file is known by its size alone. */
const MOST_BYTES_DIGESTED = 16 * MEGABYTE;

export class ProgramEvaluator implements Evaluator {
  readonly fingerprint: string;
  private readonly resolved: ResolvedCommand;
  private readonly templates: readonly Template[];
  /** When each file that the command names was last changed, until one is seen to change. */
  private readonly sharedFiles: Map<string, number | undefined>;

  /** Checks all that can be checked without running anything. */
  constructor(
    private readonly study: Study,
    private readonly program: Program,
    private readonly trialsFolder: string,
    private readonly notify: Notify,
  ) {
    this.templates = program.templates.map(([name, source]) =>
      readTemplate(name, source, study.folder),
    );
    for (const path of program.files) onFile(path, () => fs.statSync(path));
    this.resolved = resolveCommand(program, study.folder);
    const { settings } = study;
    const sample = withScenario(trialOf(new Entry(settings.start), settings), settings);
    const fillables = [
      ...program.command.map((text) => ({ where: 'In the command', text, isArgument: true })),
      ...this.templates.map(({ source, text }) => ({
        where: displayPath(source),
        text,
        isArgument: false,
      })),
    ];
    checkPlaceholders(fillables, substitutionsFor(sample, study, ''), study, notify);
    const { files } = this.resolved;
    this.sharedFiles = new Map(files.map((path) => [path, statOf(path)?.mtimeMs]));
    const texts = this.templates.map(({ text }) => text);
    this.fingerprint = fingerprint(
      ...program.command,
      ...texts,
      ...[...files, ...program.files].map(digestOf),
    );
  }

  async evaluate(asked: Trial, signal: AbortSignal): Promise<Evaluated> {
    const { study, program, trialsFolder } = this;
    const trial = withScenario(asked, study.settings);
    const folder = onFile(trialsFolder, () => makeFolder(trialsFolder, trial.id));
    const cwd = program.runIn === 'trial' ? folder : study.folder;
    const attempt = { trial, folder, cwd, values: substitutionsFor(trial, study, folder) };
    const exchange = onFile(folder, () => this.prepare(attempt));
    let evaluated: Evaluated;
    try {
      evaluated = await this.run(attempt, exchange, signal);
    } finally {
      onFile(folder, () => exchange.tidy?.());
    }
    this.watchSharedFiles();
    return { ...evaluated, folder, isDisposable: program.keep === 'failed' };
  }

  async close(): Promise<void> {
    // It goes only if it is empty.
    await fs.promises.rmdir(this.trialsFolder).catch(() => {});
  }

  private prepare(attempt: Attempt): Exchange {
    const { trial, folder, values } = attempt;
    fs.writeFileSync(join(folder, 'trial.json'), `${exactJson(trial)}\n`);
    for (const path of this.program.files)
      fs.cpSync(path, join(folder, basename(path)), { recursive: true, dereference: true });
    for (const template of this.templates) writeTemplate(template, folder, values);
    return prepareExchange(this.study, this.program, attempt);
  }

  private async run(attempt: Attempt, exchange: Exchange, signal: AbortSignal): Promise<Evaluated> {
    const { cwd, folder, values } = attempt;
    const command = [...fillArguments(this.resolved.command, values), ...exchange.arguments];
    const stdin = this.openInput(folder);
    const log = new TrialLog(join(folder, 'trial.log'), `$ ${joinWords(command)}`);
    const [lines, errors] = [new LineSplitter(), new Tail()];
    const read = (chunk: Buffer): void => exchange.reader.read(withoutColours(lines.push(chunk)));
    const exit = await runProcess({
      command,
      cwd,
      env: this.environment(attempt),
      stdin,
      timeout: this.study.timeout,
      signal,
      onOutput(chunk, stream) {
        log.write(chunk);
        if (stream === 'stderr') errors.push(chunk);
        else if (!exchange.file) read(chunk);
      },
    }).finally(() => {
      log.close();
      if (stdin !== undefined) fs.closeSync(stdin);
    });
    // Whatever a program says once it has been asked to stop is not to be trusted.
    if (exit.endedBy === 'abort' || exit.code !== 0) signal.throwIfAborted();
    if (exit.notStarted) throw notStarted(command[0], cwd, exit.notStarted);

    const readOutcome = async (): Promise<Reading> => {
      const { file, reader, expected } = exchange;
      if (file && !statOf(file)?.isFile()) return failure(`wrote no ${basename(file)}`);
      if (file) for await (const chunk of fs.createReadStream(file)) read(chunk as Buffer);
      reader.read(withoutColours(lines.finish()));
      return (
        reader.finish() ?? failure(`${file ? `${basename(file)} has` : 'printed'} no ${expected}`)
      );
    };
    const reading = this.failureOf(exit, errors) ?? (await readOutcome());
    return { ...reading, log: log.path, tail: log.tail.lines.join('\n') };
  }

  private failureOf({ code, signal, endedBy }: Exit, errors: Tail): Reading | undefined {
    if (endedBy === 'timeout') return failure(timedOut(this.study.timeout));
    if (code === 0) return undefined;
    const complaint =
      errors.lines.findLast((line) => /error|fatal/i.test(line) && !/^\s+at /.test(line)) ??
      errors.lines.at(-1);
    return failure(
      (signal ? `killed by ${signal}` : `exit code ${code}`) +
        (complaint ? `: ${oneLine(complaint)}` : ''),
    );
  }

  private openInput(folder: string): number | undefined {
    const { stdin } = this.program;
    if (stdin === undefined) return undefined;
    const path = resolve(statOf(resolve(folder, stdin)) ? folder : this.study.folder, stdin);
    return onFile(path, () => fs.openSync(path, 'r'));
  }

  private environment({ trial, folder, cwd }: Attempt): Record<string, string | undefined> {
    const isDakota = this.program.protocol.kind === 'dakota';
    return {
      THALWEG_TRIAL_ID: String(trial.id),
      THALWEG_TRIAL_FILE: join(folder, 'trial.json'),
      THALWEG_STUDY_FOLDER: this.study.folder,
      // It may hold a password.
      THALWEG_QUEUE: undefined,
      PWD: cwd,
      // Dakota lets a driver call its neighbours by name.
      ...(isDakota && { PATH: ['.', this.study.folder, process.env.PATH].join(delimiter) }),
    };
  }

  /** An argument that was taken for an input may be an output left by an earlier run by hand. */
  private watchSharedFiles(): void {
    for (const [path, modified] of this.sharedFiles) {
      if (statOf(path)?.mtimeMs === modified) continue;
      this.sharedFiles.delete(path);
      this.notify(
        `${displayPath(path)} changed during the run, and all trials share it. If each should write its own, name it as {trialFolder}/${basename(path)}.`,
      );
    }
  }
}

function withoutColours(text: string): string {
  return text.includes('\u001b') ? stripVTControlCharacters(text) : text;
}

function digestOf(path: string): string | Buffer {
  const stats = statOf(path);
  if (!stats?.isFile()) return '';
  return stats.size > MOST_BYTES_DIGESTED
    ? String(stats.size)
    : onFile(path, () => fs.readFileSync(path));
}

/** 7, and then 7.2 and 7.3 for further attempts, so that no attempt sees another's files. */
function makeFolder(parent: string, id: number): string {
  fs.mkdirSync(parent, { recursive: true });
  for (let attempt = 1; ; attempt++) {
    const folder = join(parent, attempt === 1 ? `${id}` : `${id}.${attempt}`);
    try {
      fs.mkdirSync(folder);
      return folder;
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
    }
  }
}
