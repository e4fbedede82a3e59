// Runs the opening and the stages of the strategy, and passes each outcome to the stage in charge.
import type { Problem, Request, Sample, Stop } from '../../contract.js';
import { handOver, isForBobyqa } from './handover.js';
import { Opening } from './opening.js';
import { Progress } from './progress.js';
import { FINISHED, type Stage, type Stages } from './stage.js';
import { descendExactly, descendUnderNoise } from './strategy.js';

export class Campaign {
  readonly progress: Progress;
  private readonly opening: Opening;
  private stages: Stages<Stop>;
  private current: IteratorResult<Stage, Stop>;
  /** Each request that is out, with the stage that is owed its outcome. */
  private readonly owners = new Map<Request, Stage>();

  /** `first` has succeeded. */
  constructor(problem: Problem, first: Sample, history: readonly Sample[]) {
    const others = history.filter((sample) => sample !== first);
    const progress = (this.progress = new Progress(problem, first, others));
    this.opening = new Opening(progress, progress.region, first, others);
    if (isForBobyqa(progress)) {
      this.opening.close();
      this.stages = handOver(progress);
    } else this.stages = (progress.isNoisy ? descendUnderNoise : descendExactly)(progress);
    this.current = this.stages.next();
    for (const sample of others) this.receive(sample);
  }

  get expectedGain(): number {
    return this.current.done ? 0 : (this.current.value.expectedGain ?? Infinity);
  }

  propose(): Request | Stop | undefined {
    while (!this.current.done) {
      const stage = this.current.value;
      const move = this.opening.next(stage.centre ?? this.progress.best, stage.noiseLevel ?? 0);
      if (move) stage.expect?.(move);
      const request = move ?? stage.propose();
      if (request !== FINISHED) {
        if (request) this.owners.set(request, stage);
        return request;
      }
      if (this.owners.size > 0) return undefined;
      this.opening.close();
      this.current = this.stages.next();
    }
    return this.current.value;
  }

  receive(sample: Sample, request?: Request): void {
    const { progress, owners } = this;
    const owner = request && owners.get(request);
    if (request) {
      owners.delete(request);
      this.opening.record(request, sample);
    }
    progress.record(sample);
    if (sample.errorBound && !progress.isNoisy) this.turnNoisy();
    if (!this.current.done)
      this.current.value.receive(sample, owner === this.current.value ? request : undefined);
  }

  private turnNoisy(): void {
    const { progress } = this;
    progress.isNoisy = true;
    progress.restart(Math.min(1, progress.region.size));
    this.opening.close();
    this.stages = descendUnderNoise(progress);
    this.current = this.stages.next();
  }
}
