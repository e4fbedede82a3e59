// The record of a run's trials: which are pending, which are told, and which is best.
import { ThalwegError } from '../errors.js';
import { isBetter } from '../methods/shared/samples.js';
import { linearViolation } from '../problem/linear.js';
import {
  type CheckedMeasurement,
  type CheckedOutcome,
  checkOutcome,
  invalidOutcome,
  isFailure,
  LISTS,
  valueOf,
} from '../problem/outcome.js';
import type { Settings } from '../problem/settings.js';
import { requireFeature } from '../problem/support.js';
import { nearestAllowed } from '../problem/variables.js';
import { show } from '../validation/messages.js';
import { Entry } from './entry.js';
import { PointIndex } from './point-index.js';

export class Ledger {
  /** By id. */
  readonly trials: Entry[] = [];
  /** In the order of telling. */
  readonly told: Entry[] = [];
  /** The part of the warm start that lies within the bounds. */
  readonly warmStart: Entry[] = [];
  /** Feasible first, then least violation, then least value. */
  best: Entry | undefined = undefined;
  failures = 0;
  /** Declared, or shown by a positive error bound. */
  noisy: boolean;
  private readonly points = new PointIndex();
  /** How many of each list an outcome has, once one has succeeded. */
  private lengths: number[] | undefined = undefined;
  private hasLists = false;
  private oldestPending = 0;

  constructor(private readonly settings: Settings) {
    this.noisy = settings.noisy;
    settings.history.forEach(({ x, outcome }, i) => {
      this.checkLengths(outcome, `history[${i}].outcome`);
      if (!this.allows(x)) return;
      const entry = new Entry(x);
      this.points.add(entry);
      this.settle(entry, outcome);
      this.warmStart.push(entry);
    });
  }

  get pendingCount(): number {
    return this.trials.length - this.told.length;
  }

  get pending(): Entry[] {
    while (this.trials[this.oldestPending]?.outcome !== undefined) this.oldestPending++;
    return this.trials.slice(this.oldestPending).filter(({ outcome }) => outcome === undefined);
  }

  /** Whether x is within the bounds, and whole where it must be. */
  allows(x: readonly number[]): boolean {
    return this.settings.variables.every((variable, i) => nearestAllowed(x[i], variable) === x[i]);
  }

  isFeasible({ violation }: { readonly violation: number }): boolean {
    return violation <= this.settings.constraintTolerance;
  }

  /** The latest entry for the same point, fidelity and scenario. */
  find(candidate: Entry): Entry | undefined {
    return this.points.find(candidate);
  }

  open(entry: Entry): void {
    entry.id = this.trials.length;
    this.trials.push(entry);
    this.points.add(entry);
  }

  /** Records an outcome, or throws and changes nothing. */
  close(id: unknown, told: unknown): Entry {
    const entry = this.pendingEntry(id);
    const isRoutine =
      typeof told === 'number' && Number.isFinite(told) && this.lengths && !this.hasLists;
    const outcome = isRoutine ? told : this.check(told, `The outcome of trial ${entry.id}`);
    this.settle(entry, outcome);
    this.told.push(entry);
    if (!entry.succeeded) this.failures++;
    return entry;
  }

  private pendingEntry(id: unknown): Entry {
    const entry = typeof id === 'number' ? this.trials[id] : undefined;
    if (entry && entry.outcome === undefined) return entry;
    if (entry)
      throw new ThalwegError(
        'already-told',
        `Trial ${entry.id} has already been told. Its first outcome stands.`,
      );
    const ids = this.pending.map((pending) => pending.id);
    const advice =
      ids.length > 0
        ? `Pending: ${ids.slice(0, 10).join(', ')}${ids.length > 10 ? ', …' : '.'}`
        : 'None is pending: ask for one first.';
    const usage = typeof id === 'number' ? '' : ' Give what ask() returned, or its id as a number.';
    throw new ThalwegError('unknown-trial', `There is no trial ${show(id)}.${usage} ${advice}`);
  }

  /** The outcome as `close` would record it. The first success to be checked fixes the lengths. */
  check(told: unknown, subject: string): CheckedOutcome {
    const outcome = checkOutcome(told, subject);
    this.checkLengths(outcome, subject);
    return outcome;
  }

  /** The first successful outcome fixes the lengths. */
  private checkLengths(outcome: CheckedOutcome, subject: string): void {
    if (isFailure(outcome)) return;
    const lengths = LISTS.map((key) =>
      typeof outcome === 'number' ? 0 : (outcome[key]?.length ?? 0),
    );
    LISTS.forEach((key, i) => {
      if (key !== 'residuals' && lengths[i] > 0) requireFeature(this.settings, key);
      if (this.lengths && lengths[i] !== this.lengths[i]) {
        throw invalidOutcome(
          subject,
          `has ${lengths[i]} ${key}, but earlier ones had ${this.lengths[i]}. Give the same number each time, or { failed: 'reason' }.`,
        );
      }
    });
    const { method, methodOptions } = this.settings;
    method.checkInequalities?.(lengths[LISTS.indexOf('inequalities')], methodOptions);
    this.lengths = lengths;
    this.hasLists = lengths.some((length) => length > 0);
  }

  private settle(entry: Entry, outcome: CheckedOutcome): void {
    entry.outcome = outcome;
    if (isFailure(outcome)) return;
    const { sign, linear, constraintTolerance } = this.settings;
    entry.value = sign * valueOf(outcome);
    entry.violation = linear ? linearViolation(linear, entry.x) : 0;
    if (typeof outcome !== 'number') {
      entry.violation = Math.max(entry.violation, violationOf(outcome));
      if (outcome.errorBound) this.noisy = true;
    }
    if (
      entry.tags?.fidelity !== 'noisy' &&
      (!this.best || isBetter(entry, this.best, constraintTolerance))
    )
      this.best = entry;
  }
}

function violationOf({ inequalities = [], equalities = [] }: CheckedMeasurement): number {
  let worst = 0;
  for (const value of inequalities) worst = Math.max(worst, value);
  for (const value of equalities) worst = Math.max(worst, Math.abs(value));
  return worst;
}
