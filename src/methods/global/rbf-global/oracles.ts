// The evaluations of a run: the nodes of the present search, and which oracle to ask (section 4).
import type { Point, Problem, Request, Sample, Steps } from '../../contract.js';
import { coincide } from '../target-value/nodes.js';
import type { NoisyOracle } from './options.js';

/** Nodes stay this far apart, where the box has side 1. */
export const SEPARATION = 1e-5;

const NOISY_BUDGET = 225;

export interface Node {
  readonly sample: Sample;
  readonly isNoisy: boolean;
}

export class Oracles {
  nodes: Node[] = [];
  /** Every exact value of the run. */
  readonly exact: Sample[];
  /** The noisy stage lasts while this is positive. */
  noisyLeft: number;
  /** The lowest noisy value of the run, which a restart does not forget. */
  private bestNoisy: Node | undefined;

  constructor(
    private readonly problem: Problem,
    private readonly noisyOracle: NoisyOracle | undefined,
  ) {
    this.exact = problem.history.filter(({ failed }) => !failed);
    this.noisyLeft = noisyOracle ? (noisyOracle.maxEvaluations ?? NOISY_BUDGET) : 0;
  }

  /** The lowest value among the nodes. */
  get least(): number {
    return Math.min(...this.nodes.map(({ sample }) => sample.value));
  }

  errorOf({ sample, isNoisy }: Node): number {
    const { relativeError = 0, absoluteError = 0 } = this.noisyOracle ?? {};
    return isNoisy && !sample.failed ? relativeError * Math.abs(sample.value) + absoluteError : 0;
  }

  indexAt(x: Point): number {
    return this.nodes.findIndex(({ sample }) => coincide(x, sample.x, this.problem, SEPARATION));
  }

  /** Asks the oracle of the present stage. A noisy value that might meet the target is checked at once. */
  *evaluate(points: readonly Point[]): Steps<void> {
    const { start, hasStart, target = -Infinity } = this.problem;
    const isNoisy = points.map((x) => !(hasStart && x === start) && this.noisyLeft-- > 0);
    const samples = yield points.map((x, j) => this.request(x, isNoisy[j]));
    const nodes = samples.map((sample, j) => this.add({ sample, isNoisy: isNoisy[j] }));
    yield* this.confirm(nodes.filter((node) => node.sample.value - this.errorOf(node) <= target));
  }

  *endNoisyStage(): Steps<void> {
    this.noisyLeft = 0;
    if (this.bestNoisy) yield* this.confirm([this.bestNoisy]);
  }

  /** Replaces the noisy values among these by exact ones. */
  *confirm(nodes: readonly Node[]): Steps<void> {
    const noisy = nodes.filter(({ isNoisy }) => isNoisy);
    const samples = yield noisy.map(({ sample }) => this.request(sample.x, false));
    for (const sample of samples) this.add({ sample, isNoisy: false });
  }

  /** A node takes the place of one that it coincides with, unless only that one is exact. */
  place(node: Node): void {
    const index = this.indexAt(node.sample.x);
    if (index < 0) this.nodes.push(node);
    else if (this.nodes[index].isNoisy || !node.isNoisy) this.nodes[index] = node;
  }

  private add(node: Node): Node {
    this.place(node);
    const { sample, isNoisy } = node;
    if (!isNoisy && !sample.failed) this.exact.push(sample);
    if (isNoisy && sample.value < (this.bestNoisy?.sample.value ?? Infinity)) this.bestNoisy = node;
    return node;
  }

  private request(x: Point, isNoisy: boolean): Request {
    return this.noisyOracle ? { x, fidelity: isNoisy ? 'noisy' : 'exact' } : x;
  }
}
