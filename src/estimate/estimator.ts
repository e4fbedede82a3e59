// Ask and tell for an estimate. Every point is known beforehand, so they are all one batch.
import { messageOf, ThalwegError } from '../errors.js';
import { add, clampToBox, equal, maxNorm } from '../numerics/vector.js';
import { checkOutcome, invalidOutcome, isFailure, valueOf } from '../problem/outcome.js';
import type { Outcome } from '../problem/types.js';
import { invalidArgument } from '../validation/arguments.js';
import { isRecord, show } from '../validation/messages.js';
import { invalidOption } from '../validation/values.js';
import type { Sampling } from './options.js';

/** A point to evaluate. It is yours to keep or change. */
export interface Probe {
  id: number;
  x: number[];
}

export interface Estimator<Estimate> {
  /** Every point whose value has not been told. */
  askAll(): Probe[];
  /** In any order. A failure is refused, and its point can be told again. */
  tell(probe: { readonly id: number } | number, outcome: Outcome): void;
  readonly done: boolean;
  /** `undefined` until every value has been told. */
  readonly result: Estimate | undefined;
}

/** The offsets to evaluate, the first of them zero, and what to make of their values. */
export interface Plan<Estimate> {
  readonly sampling: Omit<Sampling, 'centered' | 'directions'>;
  readonly offsets: readonly Float64Array[];
  /** A centered gradient has no use for the value at x. */
  readonly skipsCenter?: boolean;
  finish(values: Float64Array, evaluations: number): Estimate;
}

export function createEstimator<Estimate>(plan: Plan<Estimate>): Estimator<Estimate> {
  const { sampling, offsets } = plan;
  const points = offsets.map((offset) => pointAt(sampling, offset));
  const values = new Float64Array(points.length);
  values[0] = sampling.value ?? 0;
  const first = plan.skipsCenter || sampling.value !== undefined ? 1 : 0;
  const count = points.length - first;
  const pending = new Set(Array.from({ length: count }, (_, id) => id));
  let result: Estimate | undefined;

  return {
    askAll: () => Array.from(pending, (id) => ({ id, x: Array.from(points[first + id]) })),
    tell(probe, outcome) {
      const id = isRecord(probe) ? probe.id : probe;
      if (!pending.has(id)) throw refusalOf(id, count);
      const subject = `The outcome of point ${id}, ${showPoint(points[first + id])},`;
      const checked = checkOutcome(outcome, subject);
      if (isFailure(checked)) {
        const advice =
          'An estimate needs every value: use a smaller step, or bounds that exclude it.';
        throw invalidOutcome(subject, `is a failure (${checked.failed}). ${advice}`);
      }
      values[first + id] = valueOf(checked);
      pending.delete(id);
    },
    get done() {
      return pending.size === 0;
    },
    get result() {
      return pending.size > 0 ? undefined : (result ??= plan.finish(values, count));
    },
  };
}

/** Evaluates the whole batch in order. */
export function runEstimator<Estimate>(
  objective: (x: number[]) => Outcome,
  estimator: Estimator<Estimate>,
): Estimate {
  if (typeof objective !== 'function')
    throw invalidArgument(`The first argument must be a function, but is ${show(objective)}.`);
  for (const { id, x } of estimator.askAll()) {
    let outcome: Outcome;
    try {
      outcome = objective(x.slice());
    } catch (cause) {
      const message = `The function threw at ${showPoint(x)}: ${messageOf(cause)}`;
      throw new ThalwegError('objective-threw', message, { cause });
    }
    if (outcome instanceof Promise) {
      const advice =
        'Await the points of createGradientEstimator or createHessianEstimator instead.';
      throw invalidOutcome('The function', `returned a promise. ${advice}`);
    }
    estimator.tell(id, outcome);
  }
  return estimator.result as Estimate;
}

/** A point that only rounding puts outside the box is moved onto it. */
function pointAt(
  { x, lower, upper }: Plan<unknown>['sampling'],
  offset: Float64Array,
): Float64Array {
  const point = add(x, offset);
  const inside = clampToBox(point, lower, upper);
  const rounding = (i: number): number =>
    4 * Number.EPSILON * (Math.abs(x[i]) + Math.abs(offset[i]));
  if (!point.every((entry, i) => Math.abs(entry - inside[i]) <= rounding(i))) {
    throw invalidOption(
      `The directions lead to ${showPoint(point)}, outside the bounds. Shorten or reverse them, or set centered to false.`,
    );
  }
  if (maxNorm(offset) > 0 && equal(inside, x))
    throw invalidOption(`The step ${showPoint(offset)} is lost to rounding. Give a longer one.`);
  return inside;
}

function refusalOf(id: number, count: number): ThalwegError {
  return Number.isInteger(id) && id >= 0 && id < count
    ? new ThalwegError('already-told', `Point ${id} has been told already.`)
    : new ThalwegError(
        'unknown-trial',
        `There is no point ${show(id)}. Pass one from askAll(), or its id.`,
      );
}

function showPoint(x: Float64Array | number[]): string {
  const shown = 12;
  return `[${x.slice(0, shown).join(', ')}${x.length > shown ? ', …' : ''}]`;
}
