// What users get back: trials, evaluations, results and the optimizer itself.
import type { Json } from '../methods/contract.js';
import type { Outcome, ParameterSet, Params } from '../problem/types.js';

type Named = ParameterSet | undefined;

/** What some methods say about a trial beyond its point. */
export interface TrialTags {
  /** In two-oracle mode: which oracle to call. */
  fidelity?: 'noisy' | 'exact';
  /** With `uncertainty`: the scenario to evaluate. */
  u?: number[];
  /** The error bound that the method would like this evaluation to meet. */
  errorBound?: number;
}

/** A point to evaluate. It is yours to keep or change. */
export interface Trial<P extends Named = Named> extends TrialTags {
  id: number;
  /** With `parameters`: their values in order, a choice as its index. */
  x: number[];
  params: Params<P>;
}

export interface Evaluation<P extends Named = Named> extends Trial<P> {
  /** `undefined` if the evaluation failed. */
  value: number | undefined;
  /** Why it failed, if it did. */
  failed?: string;
  feasible: boolean;
  violation: number | undefined;
  residuals?: number[];
  inequalities?: number[];
  equalities?: number[];
  /** As told. */
  outcome: Outcome;
}

export type Status =
  | 'running'
  | 'converged'
  | 'target'
  | 'budget'
  | 'time'
  | 'stalled'
  | 'infeasible'
  | 'failed'
  | 'aborted';

export interface Solution<P extends Named = Named> {
  x: number[];
  params: Params<P>;
  value: number;
  feasible: boolean;
  /** The worst breach of a constraint. */
  violation: number;
}

export interface Result<P extends Named = Named> {
  /** `x`, `params`, `value` and `violation` are `undefined` until an evaluation succeeds. */
  x: number[] | undefined;
  params?: Params<P>;
  value: number | undefined;
  feasible: boolean;
  violation: number | undefined;
  /** Trials told, failed ones included. */
  evaluations: number;
  failures: number;
  status: Status;
  /** Why the run stopped, in words. */
  message: string;
  method: string;
  /** With `uncertainty`: the worst scenario found at x, where `value` was seen. */
  u?: number[];
  /** From methods that list them, best first. An unconfirmed one is only possibly a minimum. */
  localMinima?: (Solution<P> & { confirmed: boolean })[];
  /** The method's own figures; its page lists them. */
  details?: Record<string, Json>;
}

export interface Optimizer<P extends Named = Named> {
  /** `undefined` when done, or when the method needs a pending outcome first. */
  ask(): Trial<P> | undefined;
  /** Up to `count` trials. */
  askMany(count: number): Trial<P>[];
  /** In any order. If it throws, nothing has changed and the trial is still pending. */
  tell(trial: { readonly id: number } | number, outcome: Outcome): void;
  /** Ends the run with the status `'aborted'`. Pending trials can still be told. */
  abort(): void;
  /** The journal, for `restoreOptimizer`. */
  save(): string;
  readonly done: boolean;
  /** Trials asked and not yet told. */
  readonly pending: Trial<P>[];
  /** A copy of every evaluation told, in the order of telling. */
  readonly history: Evaluation<P>[];
  readonly result: Result<P>;
}
