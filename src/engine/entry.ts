import type { Point, Request, Sample } from '../methods/contract.js';
import type { CheckedOutcome } from '../problem/outcome.js';
import type { TrialTags } from './types.js';

/** The id of evaluations that came as a warm start. */
const WARM_START = -1;

/** One trial, from the moment that it is proposed. */
export class Entry {
  id = WARM_START;
  /** `undefined` until told. */
  outcome: CheckedOutcome | undefined = undefined;
  /** In the sign that is minimised. Both are +Infinity unless the evaluation succeeded. */
  value = Infinity;
  violation = Infinity;

  /** The solver's notes: the point in its coordinates, the requests that wait, and their answer. */
  point: Point | undefined = undefined;
  waiting: Request[] | undefined = undefined;
  sample: Sample | undefined = undefined;

  /** The index's notes. */
  readonly hash: number;
  nextInBucket: Entry | undefined = undefined;

  constructor(
    readonly x: readonly number[],
    readonly tags?: TrialTags,
  ) {
    this.hash = hashOf(x, tags?.u ? hashOf(tags.u, 0) : 0);
  }

  get succeeded(): boolean {
    return this.value < Infinity;
  }

  /** Whether it measures the objective itself, rather than one scenario or a rough version. */
  get isPlain(): boolean {
    return this.tags?.fidelity !== 'noisy' && !this.tags?.u;
  }

  /** The same point, fidelity and scenario. */
  matches(other: Entry): boolean {
    return (
      sameNumbers(this.x, other.x) &&
      (this.tags === other.tags ||
        ((this.tags?.fidelity === 'noisy') === (other.tags?.fidelity === 'noisy') &&
          sameNumbers(this.tags?.u ?? [], other.tags?.u ?? [])))
    );
  }
}

export function sameNumbers(a: readonly number[], b: readonly number[]): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return a.length === b.length;
}

const bits = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

/** 30 bits, so that it is a small integer on every engine. Adding 0 makes −0 hash as 0. */
function hashOf(numbers: readonly number[], seed: number): number {
  let hash = seed;
  for (let i = 0; i < numbers.length; i++) {
    bits.setFloat64(0, numbers[i] + 0, true);
    hash = Math.imul(hash ^ bits.getInt32(0, true), 0x9e3779b1);
    hash = Math.imul((hash ^ (hash >>> 15)) + bits.getInt32(4, true), 0x85ebca6b);
    hash ^= hash >>> 13;
  }
  return hash & 0x3fffffff;
}
