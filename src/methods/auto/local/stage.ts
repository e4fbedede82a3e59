// What the stages of a local search share.
import type {
  AsynchronousSearch,
  BatchSearch,
  Point,
  Problem,
  Request,
  Sample,
  Steps,
} from '../../contract.js';
import { asynchronous, isStop } from '../../shared/asynchronous.js';
import type { Merit } from './merit.js';
import type { Outputs } from './outputs.js';

export interface Setting {
  readonly problem: Problem;
  /** The length of the first move along each variable. */
  readonly steps: Float64Array;
  readonly outputs: Outputs;
  readonly merit: Merit;
}

export const FINISHED = Symbol('finished');

/** One way of going downhill. The search hands it every outcome, asked for or not. */
export interface Stage {
  readonly centre?: Sample;
  /** How much two evaluations of one point differ, as `Opening` measures it; NaN until known. */
  readonly noiseLevel?: number;
  /** The gain that the latest step promised. */
  readonly expectedGain?: number;
  /** `undefined` waits for a pending outcome. */
  propose(): Request | typeof FINISHED | undefined;
  /** `request` is undefined for a sample that another stage asked for. */
  receive(sample: Sample, request?: Request): void;
  /** Counts a point that another stage has asked for as taken. */
  expect?(x: Point): void;
}

/** A stage written as a generator of batches. */
export class BatchStage implements Stage {
  private readonly search: AsynchronousSearch;

  constructor(steps: Steps<void>) {
    this.search = asynchronous(thenStop(steps));
  }

  propose(): Request | typeof FINISHED | undefined {
    const proposal = this.search.propose();
    return proposal && isStop(proposal) ? FINISHED : proposal;
  }

  receive(sample: Sample, request?: Request): void {
    if (request) this.search.receive(request, sample);
  }
}

function* thenStop(steps: Steps<void>): BatchSearch {
  yield* steps;
  return { status: 'stalled', message: '' };
}
