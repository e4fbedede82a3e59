// Checks and copies what the user tells.
import { ThalwegError } from '../errors.js';
import { isList, isRecord, show, suggest } from '../validation/messages.js';
import type { Failure } from './types.js';

export const MAX_OUTPUTS = 1_000_000;
export const LISTS = ['residuals', 'inequalities', 'equalities'] as const;
export const OUTCOME_KEYS = ['value', ...LISTS, 'errorBound', 'failed'];

/** Every number is finite. `value` is absent only where `residuals` is not. */
export interface CheckedMeasurement {
  value?: number;
  residuals?: number[];
  inequalities?: number[];
  equalities?: number[];
  errorBound?: number;
}

export type CheckedOutcome = number | CheckedMeasurement | Failure;

export function isFailure(outcome: CheckedOutcome): outcome is Failure {
  return typeof outcome === 'object' && 'failed' in outcome;
}

export function valueOf(outcome: number | CheckedMeasurement): number {
  if (typeof outcome === 'number') return outcome;
  return (
    outcome.value ??
    (outcome.residuals ?? []).reduce((sum, residual) => sum + residual * residual, 0)
  );
}

export function invalidOutcome(subject: string, problem: string): ThalwegError {
  return new ThalwegError('invalid-outcome', `${subject} ${problem}`);
}

/** `subject` opens any error, as in "The outcome of trial 3". */
export function checkOutcome(outcome: unknown, subject: string): CheckedOutcome {
  if (typeof outcome === 'number')
    return Number.isFinite(outcome) ? outcome : { failed: `value is ${outcome}` };
  if (!isRecord(outcome) || typeof outcome.then === 'function') {
    throw invalidOutcome(subject, `is ${show(outcome)}. ${adviceFor(outcome)}`);
  }
  const unknown = Object.keys(outcome).find((key) => !OUTCOME_KEYS.includes(key));
  if (unknown !== undefined)
    throw invalidOutcome(
      subject,
      `has the unknown key "${unknown}". ${suggest(unknown, OUTCOME_KEYS)}`,
    );
  const { failed } = outcome;
  if (failed !== undefined && failed !== null && failed !== false) {
    return {
      failed:
        failed === true ? 'failed' : failed instanceof Error ? failed.message : String(failed),
    };
  }
  const measurement = copyMeasurement(outcome, subject);
  return failureIn(measurement) ?? measurement;
}

function adviceFor(outcome: unknown): string {
  if (isRecord(outcome)) return 'Await it first, or use minimizeAsync.';
  if (isList(outcome)) return 'For a least-squares fit, give { residuals: […] }.';
  return "Give a number, { value, residuals, inequalities, equalities } or { failed: 'reason' }.";
}

function copyMeasurement(outcome: Record<string, unknown>, subject: string): CheckedMeasurement {
  const number = (name: string, value: unknown): number => {
    if (typeof value === 'number') return value;
    throw invalidOutcome(subject, `has ${show(value)} as ${name}, which must be a number.`);
  };
  const measurement: CheckedMeasurement = {};
  if (outcome.value !== undefined) measurement.value = number('value', outcome.value);
  for (const key of LISTS) {
    const list = outcome[key];
    if (list === undefined) continue;
    if (!isList(list))
      throw invalidOutcome(
        subject,
        `has ${show(list)} as ${key}, which must be a list of numbers.`,
      );
    if (list.length > MAX_OUTPUTS) {
      throw new ThalwegError(
        'too-large',
        `${subject} has ${list.length} ${key}, and the limit is ${MAX_OUTPUTS}.`,
      );
    }
    const numbers: number[] = [];
    for (let i = 0; i < list.length; i++) {
      const entry = list[i];
      numbers.push(typeof entry === 'number' ? entry : number(`${key}[${i}]`, entry));
    }
    if (numbers.length > 0) measurement[key] = numbers;
  }
  if (outcome.errorBound !== undefined)
    measurement.errorBound = number('errorBound', outcome.errorBound);
  if (measurement.value === undefined && !measurement.residuals) {
    throw invalidOutcome(
      subject,
      'has neither a value nor residuals. To seek any feasible point, give value: 0.',
    );
  }
  const { errorBound = 0 } = measurement;
  if (!(errorBound >= 0 && errorBound < Infinity) && !failureIn(measurement)) {
    throw invalidOutcome(
      subject,
      `has the errorBound ${errorBound}, which must be finite and at least 0.`,
    );
  }
  return measurement;
}

function failureIn(measurement: CheckedMeasurement): Failure | undefined {
  for (const key of LISTS) {
    const index = measurement[key]?.findIndex((entry) => !Number.isFinite(entry)) ?? -1;
    if (index >= 0) return { failed: `${key}[${index}] is ${measurement[key]?.[index]}` };
  }
  const value = valueOf(measurement);
  return Number.isFinite(value) ? undefined : { failed: `value is ${value}` };
}

export function copyOutcome(outcome: CheckedOutcome): CheckedOutcome {
  if (typeof outcome === 'number') return outcome;
  if (isFailure(outcome)) return { ...outcome };
  const copy = { ...outcome };
  for (const key of LISTS) if (outcome[key]) copy[key] = outcome[key].slice();
  return copy;
}
