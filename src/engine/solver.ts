// Stands between a method and the ledger: converts its requests, and answers the repeats itself.
import type {
  AsynchronousSearch,
  BatchSearch,
  Problem,
  Report,
  Request,
  Sample,
  Stop,
  TaggedRequest,
} from '../methods/contract.js';
import { asynchronous, isStop, pointOf } from '../methods/shared/asynchronous.js';
import { allFinite } from '../numerics/vector.js';
import type { Settings } from '../problem/settings.js';
import { nominalScenario } from '../problem/uncertainty.js';
import type { Space } from '../problem/space.js';
import { Entry, sameNumbers } from './entry.js';
import type { Ledger } from './ledger.js';
import { problemFor, spaceFor } from './problem-view.js';
import { failedSample, PointPool, sampleOf } from './samples.js';
import type { TrialTags } from './types.js';

const ONLY_REPEATS: Stop = {
  status: 'stalled',
  message: 'The method proposes only points that it has already evaluated.',
};

export class Solver {
  readonly space: Space;
  private readonly search: AsynchronousSearch;
  private readonly pool: PointPool;
  private readonly repeatLimit: number;
  private describe: (() => Report) | undefined = undefined;
  /** The user's start, until it has been asked. */
  private start: Entry | undefined = undefined;
  /** A request that gave way to the start. */
  private deferred: Request | Stop | undefined = undefined;

  /** Starts the method, with everything told so far as its history. */
  constructor(
    private readonly settings: Settings,
    private readonly ledger: Ledger,
  ) {
    this.space = spaceFor(settings, ledger);
    const { dimension } = this.space.domain;
    this.pool = new PointPool(dimension);
    this.repeatLimit = 2000 + 1000 * dimension;
    const entries = [...ledger.warmStart, ...ledger.trials];
    for (const entry of entries) entry.point = entry.waiting = entry.sample = undefined;
    const history = entries
      .filter((entry) => entry.outcome !== undefined && entry.isPlain)
      .map((entry) => this.sampleOf(entry));
    const problem = problemFor(
      settings,
      this.space,
      history,
      (describe) => (this.describe = describe),
    );

    const { method, methodOptions, hasStart, uncertainty } = settings;
    if (dimension > 0) method.check?.(problem, methodOptions);
    this.search = asynchronous(
      dimension > 0 ? method.search(problem, methodOptions) : evaluateOnce(problem),
    );
    if (hasStart && !uncertainty && ledger.trials.length === 0) {
      const start = new Entry(settings.start);
      if (!ledger.find(start)) this.start = start;
    }
  }

  get report(): Report {
    return this.describe?.() ?? {};
  }

  /** The next point worth evaluating, a stop, or `undefined` to wait for a pending outcome. */
  next(): Entry | Stop | undefined {
    if (this.start) {
      const { start } = this;
      this.start = undefined;
      const first = (this.deferred = this.search.propose());
      if (!first || isStop(first) || !sameNumbers(this.space.toUser(pointOf(first)), start.x))
        return start;
    }
    for (let repeats = 0; repeats < this.repeatLimit; repeats++) {
      const request = this.deferred ?? this.search.propose();
      this.deferred = undefined;
      if (request === undefined || isStop(request)) return request;
      const entry = this.admit(request);
      if (entry) return entry;
    }
    return this.ledger.pendingCount > 0 ? undefined : ONLY_REPEATS;
  }

  /** Passes on an outcome that has just been told. */
  deliver(entry: Entry): void {
    const { waiting } = entry;
    entry.waiting = undefined;
    if (waiting) for (const request of waiting) this.search.receive(request, this.sampleOf(entry));
    else if (entry.isPlain) this.search.observe?.(this.sampleOf(entry));
  }

  /** A new entry for the request, unless it can be answered without one. */
  private admit(request: Request): Entry | undefined {
    const z = pointOf(request);
    const tagged = request instanceof Float64Array ? undefined : request;
    const x = this.space.toUser(z);
    if (!allFinite(x) || (tagged?.scenario && !allFinite(tagged.scenario))) {
      this.search.receive(request, failedSample(z.slice()));
      return undefined;
    }
    const entry = new Entry(x, tagged && tagsOf(tagged));
    const known = tagged?.fresh && this.ledger.noisy ? undefined : this.ledger.find(entry);
    if (!known) {
      entry.point = this.space.evaluatedAt(z, x, this.pool.take());
      entry.waiting = [request];
      return entry;
    }
    if (known.outcome === undefined) (known.waiting ??= []).push(request);
    else this.search.receive(request, this.sampleOf(known));
    return undefined;
  }

  private sampleOf(entry: Entry): Sample {
    entry.point ??= this.space.fromUser(entry.x, this.pool.take());
    return (entry.sample ??= sampleOf(entry, entry.point, this.settings.sign));
  }
}

function tagsOf({ fidelity, scenario, errorBound }: TaggedRequest): TrialTags {
  const tags: TrialTags = {};
  if (fidelity) tags.fidelity = fidelity;
  if (scenario) tags.u = Array.from(scenario);
  if (errorBound !== undefined) tags.errorBound = errorBound;
  return tags;
}

/** With every variable fixed there is nothing for a method to do. */
function* evaluateOnce({ start, uncertainty }: Problem): BatchSearch {
  const message = 'Every variable is fixed, so there is only one point.';
  if (!uncertainty) {
    yield [start];
    return { status: 'converged', message };
  }
  yield [{ x: start, scenario: nominalScenario(uncertainty) }];
  return { status: 'converged', message: `${message} Only one scenario was evaluated.` };
}
