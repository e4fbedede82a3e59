// The optimizer: the one gate between the user and a method.
import { messageOf } from '../errors.js';
import type { Settings } from '../problem/settings.js';
import type { Limits } from '../problem/types.js';
import { invalidArgument } from '../validation/arguments.js';
import { show } from '../validation/messages.js';
import { Entry } from './entry.js';
import { formatLine, headerFor, type JournalRecord } from './journal.js';
import { Ledger } from './ledger.js';
import {
  answerOf,
  type Ending,
  evaluationOf,
  type MethodView,
  resultOf,
  trialOf,
} from './presentation.js';
import { Solver } from './solver.js';
import { StoppingRules } from './stopping.js';
import type { Evaluation, Optimizer, Result, Trial } from './types.js';

const RUNNING: Ending = { status: 'running', message: 'The run is in progress.' };
const ABORTED: Ending = { status: 'aborted', message: 'The run was stopped on request.' };

export class Run implements Optimizer {
  readonly ledger: Ledger;
  readonly rules: StoppingRules;
  private solver: Solver | undefined = undefined;
  /** The journal so far. An ask is 2·id and a tell 2·id + 1. */
  private readonly events: (number | JournalRecord)[] = [];
  /** The next trial, found early to learn whether the method has finished. */
  private upcoming: Entry | undefined = undefined;
  private isWaiting = false;
  private methodEnding: Ending | undefined = undefined;
  private hasReachedTarget = false;
  private isAborted = false;

  /** A run has no method until `startMethod`. Without one it can be loaded and read, but not asked. */
  constructor(readonly settings: Settings) {
    this.ledger = new Ledger(settings);
    this.rules = new StoppingRules(settings.limits, settings.variables.length);
    this.checkTarget();
  }

  get done(): boolean {
    this.lookAhead();
    this.rules.readClock();
    return this.ending !== undefined;
  }

  get hasMethod(): boolean {
    return this.solver !== undefined;
  }

  get pending(): Trial[] {
    return this.ledger.pending.map((entry) => trialOf(entry, this.settings));
  }

  get history(): Evaluation[] {
    return this.ledger.told.map((entry) => evaluationOf(entry, this.settings));
  }

  get result(): Result {
    this.lookAhead();
    return resultOf(this.settings, this.ledger, this.methodView, this.ending ?? RUNNING);
  }

  ask(count?: unknown): Trial | undefined {
    if (typeof count === 'number')
      throw invalidArgument(`ask() gives one trial. For up to ${count}, use askMany(${count}).`);
    if (this.ending || this.ledger.trials.length >= this.rules.maxEvaluations) return undefined;
    if (this.isWaiting) return undefined;
    const entry = this.propose();
    if (entry) this.open(entry);
    // Being asked can change a method, so a replay must ask at the same moments.
    else if (this.ledger.pendingCount > 0) this.record({ wait: true });
    return entry && trialOf(entry, this.settings);
  }

  askMany(count: number): Trial[] {
    if (!(count >= 0 && Number.isInteger(count))) {
      throw invalidArgument(`askMany needs a whole number of trials, not ${show(count)}.`);
    }
    const trials: Trial[] = [];
    for (let trial; trials.length < count && (trial = this.ask());) trials.push(trial);
    return trials;
  }

  tell(trial: { readonly id: number } | number, outcome: unknown): void {
    const entry = this.ledger.close(typeof trial === 'object' ? trial?.id : trial, outcome);
    this.events.push(2 * entry.id + 1);
    this.isWaiting = false;
    this.rules.readClock();
    try {
      if (!this.methodEnding) this.solver?.deliver(entry);
    } catch (error) {
      this.failMethod(error);
    }
    this.checkTarget();
  }

  abort(): void {
    if (!this.ending) this.isAborted = true;
  }

  save(): string {
    return (
      formatLine(headerFor(this.settings.options)) + this.recordsFrom(0).map(formatLine).join('')
    );
  }

  /** The records after the first `count`, for a writer that appends. */
  recordsFrom(count: number): JournalRecord[] {
    return this.events.slice(count).map((event) => {
      if (typeof event !== 'number') return event;
      const { id, x, tags, outcome } = this.ledger.trials[event >> 1];
      return event & 1 ? { tell: id, outcome } : { ask: id, x, ...tags };
    });
  }

  /** Adds a record that is neither an ask nor a tell. */
  record(record: JournalRecord): void {
    this.events.push(record);
  }

  changeLimits(limits: Limits): void {
    this.rules.change(limits);
    this.hasReachedTarget = false;
    this.checkTarget();
  }

  startMethod(): this {
    this.dropMethod();
    this.solver = new Solver(this.settings, this.ledger);
    return this;
  }

  dropMethod(): void {
    this.solver = this.upcoming = this.methodEnding = undefined;
    this.isWaiting = false;
  }

  /** The method's next trial, whatever the limits say. It is not yet in the ledger. */
  propose(): Entry | undefined {
    const { upcoming, solver } = this;
    this.upcoming = undefined;
    if (upcoming || !solver || this.methodEnding) return upcoming;
    try {
      const next = solver.next();
      if (next instanceof Entry) return next;
      if (next === undefined && this.ledger.pendingCount === 0)
        throw new Error('it waits, but nothing is pending');
      this.methodEnding = next;
      this.isWaiting = next === undefined;
    } catch (error) {
      this.failMethod(error);
    }
    return undefined;
  }

  open(entry: Entry): void {
    this.ledger.open(entry);
    this.events.push(2 * entry.id);
  }

  private get ending(): Ending | undefined {
    if (this.hasReachedTarget)
      return { status: 'target', message: `The target ${this.rules.target} is reached.` };
    return this.isAborted
      ? ABORTED
      : (this.methodEnding ?? this.rules.endingAfter(this.ledger.told.length));
  }

  private get methodView(): MethodView | undefined {
    return this.solver && { report: this.solver.report, space: this.solver.space };
  }

  /** With nothing pending no tell can come before the next ask, so looking changes no run. */
  private lookAhead(): void {
    if (this.ledger.pendingCount > 0 || this.upcoming) return;
    this.upcoming = this.propose();
    this.checkTarget();
  }

  /** A lucky sample, or one mild scenario, does not meet the target: the answer must. */
  private checkTarget(): void {
    const { target } = this.rules;
    const { best } = this.ledger;
    const { sign, uncertainty } = this.settings;
    if (target === undefined || this.hasReachedTarget || !best || best.value > sign * target)
      return;
    const view = this.methodView;
    const recommended = view?.report.recommendation;
    if (recommended ? recommended.provisional : uncertainty) return;
    const answer = answerOf(this.settings, this.ledger, view);
    this.hasReachedTarget =
      answer !== undefined && answer.feasible && sign * answer.value <= sign * target;
  }

  /** The evaluations stay in the ledger, so the run can still be read and saved. */
  private failMethod(error: unknown): never {
    this.methodEnding = {
      status: 'failed',
      message: `The method stopped on an error: ${messageOf(error)}`,
    };
    throw error;
  }
}
