// The local core of the default solver: finds a point that works, opens with a move along each axis,
// and then runs the stages that the campaign chooses.
import { equal } from '../../../numerics/vector.js';
import type { AsynchronousSearch, Problem, Request, Sample, Stop } from '../../contract.js';
import { isBetter } from '../../shared/samples.js';
import { probe } from '../../shared/working-start.js';
import { Campaign } from './campaign.js';

export class LocalSearch implements AsynchronousSearch {
  /** The best sample so far. */
  best: Sample | undefined;
  private campaign: Campaign | undefined;
  private readonly failures: Sample[] = [];
  private probes = 0;

  constructor(private readonly problem: Problem) {
    const { history, start } = problem;
    problem.report(() => this.campaign?.progress.report ?? {});
    const known = history.find(({ x }) => equal(x, start));
    if (known) this.probes++;
    const first = known && !known.failed ? known : undefined;
    if (first) this.campaign = new Campaign(problem, first, history);
    for (const sample of history) {
      if (first) this.noteBest(sample);
      else this.failures.push(sample);
    }
  }

  /** The longest reach of the trust region, in units of the first steps. */
  get stepSize(): number {
    return this.campaign?.progress.region.size ?? 1;
  }

  /** The gain that the latest step promised. */
  get expectedGain(): number {
    return this.campaign?.expectedGain ?? Infinity;
  }

  propose(): Request | Stop | undefined {
    const { problem, campaign } = this;
    if (campaign) return campaign.propose();
    return this.probes++ === 0 ? problem.start.slice() : probe(problem, this.probes - 2);
  }

  receive(request: Request | undefined, sample: Sample): void {
    this.noteBest(sample);
    if (this.campaign) this.campaign.receive(sample, request);
    else if (sample.failed) this.failures.push(sample);
    else this.campaign = new Campaign(this.problem, sample, this.failures.splice(0));
  }

  observe(sample: Sample): void {
    this.receive(undefined, sample);
  }

  private noteBest(sample: Sample): void {
    if (
      !sample.failed &&
      (!this.best || isBetter(sample, this.best, this.problem.constraintTolerance))
    )
      this.best = sample;
  }
}
