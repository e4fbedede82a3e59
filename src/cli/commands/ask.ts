import type { Command } from 'commander';
import { counted } from '../../formats/words.js';
import { journalOf, notifierFor, type OpenOptions } from '../../node/options.js';
import { loadStudy } from '../../node/study/load.js';
import { openRun } from '../../node/study/open.js';
import { snapshotOf } from '../../node/study/snapshot.js';
import type { Context } from '../context.js';
import { addRestartFlags, examples, journalFlag, STUDY, wholeNumber } from '../flags.js';

type Flags = Pick<OpenOptions, 'journal' | 'reuse' | 'fresh' | 'maxEvaluations'> & {
  count: number;
  pending?: boolean;
};

export function addAsk(program: Command, context: Context): void {
  const command = program
    .command('ask')
    .summary('get points to evaluate yourself')
    .description(
      'Prints the next trials, one line of JSON each. It prints none when the study has ended, or when the method first needs an outcome that is pending.',
    )
    .argument('<study>', STUDY)
    .option('-c, --count <count>', 'the most trials to print', wholeNumber(1), 1)
    .option('--pending', 'print the trials that await an outcome, and ask for no more')
    .option('-n, --max-evaluations <count>', "the budget, in place of the study's", wholeNumber(1))
    .addOption(journalFlag());
  addRestartFlags(command);
  command
    .addHelpText('after', examples('thalweg ask study.yaml --count 4'))
    .action((path: string, flags: Flags) => ask(context, path, flags));
}

async function ask(context: Context, path: string, flags: Flags): Promise<void> {
  if (flags.pending)
    return snapshotOf(path, flags).run.pending.forEach((trial) => context.printJson(trial));
  const study = loadStudy(path, { maxEvaluations: flags.maxEvaluations });
  const notify = notifierFor(study, { onNotice: context.say });
  const recorded = await openRun(study, {
    ...flags,
    journal: journalOf(study, flags),
    tenure: 'brief',
    notify,
  });
  try {
    const trials = recorded.askMany(flags.count);
    for (const trial of trials) context.printJson(trial);
    if (trials.length === flags.count) return;
    const waiting = recorded.run.ledger.pendingCount;
    context.say(
      recorded.done
        ? `The study has ended. ${recorded.result.message}`
        : `No more for now: tell an outcome first. ${counted(waiting, 'trial')} pending; --pending lists them.`,
    );
  } finally {
    recorded.close();
  }
}
