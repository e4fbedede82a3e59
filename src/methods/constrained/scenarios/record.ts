// What is known of each design: its outcomes, scenario by scenario.
import type {
  AsynchronousSearch,
  BatchSearch,
  Point,
  Report,
  Sample,
  Steps,
  TaggedRequest,
} from '../../contract.js';
import { asynchronous } from '../../shared/asynchronous.js';
import type { Scenario, ScenarioSet } from './set.js';

export interface Pair {
  readonly design: Design;
  readonly scenario: Scenario;
}

export interface Observation extends Pair {
  readonly sample: Sample;
  /** What was evaluated: the scenario itself, or its stand-in after a failure. */
  readonly u: Float64Array;
}

interface PairRequest extends TaggedRequest {
  readonly pair: Pair;
  readonly scenario: Float64Array;
}

/** How far a stand-in is from the scenario that failed, in the set's coordinates. */
const NUDGE = 1e-8;

export class Design {
  readonly outcomes = new Map<Scenario, Observation>();
  /** The success with the highest value. */
  worst: Observation | undefined = undefined;
  /** The greatest among its successes. */
  violation = 0;

  constructor(readonly x: Point) {}

  get successes(): Observation[] {
    return [...this.outcomes.values()].filter(({ sample }) => !sample.failed);
  }

  /** The worst value found; +Infinity until there is one. */
  get value(): number {
    return this.worst?.sample.value ?? Infinity;
  }

  /** +Infinity if it failed or is unknown. */
  valueIn(scenario: Scenario): number {
    return this.outcomes.get(scenario)?.sample.value ?? Infinity;
  }

  /** The design as the answer. */
  report(provisional: boolean): Report {
    const { x, worst, value, violation } = this;
    if (!worst) return {};
    const recommendation = { x, value, violation, scenario: worst.u, provisional };
    const failures = this.outcomes.size - this.successes.length;
    if (failures === 0) return { recommendation };
    const note = `At this point ${failures} of the ${this.outcomes.size} scenarios tried failed, and its worst case leaves them out.`;
    return { recommendation, note };
  }
}

export class ScenarioRecord {
  /** Both in the order in which they came. */
  readonly designs: Design[] = [];
  readonly successes: Observation[] = [];
  private readonly byPoint = new Map<string, Design>();

  constructor(readonly set: ScenarioSet) {}

  designAt(x: Point): Design {
    const key = x.join();
    let design = this.byPoint.get(key);
    if (!design) {
      this.byPoint.set(key, (design = new Design(x)));
      this.designs.push(design);
    }
    return design;
  }

  /** Every design in every scenario, as one batch. */
  cross(designs: readonly Design[], scenarios: readonly Scenario[]): Steps<void> {
    return this.measure(
      designs.flatMap((design) => scenarios.map((scenario) => ({ design, scenario }))),
    );
  }

  /**
   * Evaluates the pairs that are not known, as one batch. One failure condemns a whole design, so
   * each is tried again a hair's breadth away, which tells a crash from a region that fails.
   */
  *measure(pairs: readonly Pair[], evenIfKnown: boolean = false): Steps<void> {
    const { set } = this;
    const unknown = pairs.filter(
      ({ design, scenario }) => evenIfKnown || !design.outcomes.has(scenario),
    );
    if (unknown.length === 0) return;
    const samples = yield unknown.map((pair) => requestFor(pair, pair.scenario));
    const failed = unknown.filter((_, i) => samples[i].failed);
    if (failed.length === 0 || set.members) return;
    yield failed.map((pair) =>
      requestFor(pair, set.nearest(pair.scenario.v.map((t) => t + (t > 0 ? -NUDGE : NUDGE)))),
    );
  }

  /** Runs a search and records each outcome as it comes, since the budget may cut a batch short. */
  watch(steps: BatchSearch): AsynchronousSearch {
    const search = asynchronous(steps);
    return {
      propose: () => search.propose(),
      receive: (request, sample) => {
        this.add(request as PairRequest, sample);
        search.receive(request, sample);
      },
    };
  }

  private add({ pair: { design, scenario }, scenario: u }: PairRequest, sample: Sample): void {
    if (design.outcomes.get(scenario)?.sample.failed === false) return;
    const observation = { design, scenario, sample, u };
    design.outcomes.set(scenario, observation);
    if (sample.failed) return;
    this.successes.push(observation);
    design.violation = Math.max(design.violation, sample.violation);
    if (!design.worst || sample.value > design.value) design.worst = observation;
  }
}

function requestFor(pair: Pair, actual: Scenario): PairRequest {
  return { x: pair.design.x, scenario: actual.u, pair };
}
