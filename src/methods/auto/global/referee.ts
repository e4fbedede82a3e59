// Says which sample of a noisy function is really the best, since the lowest is only the luckiest.
// A model smooths the values, and repeats at a point limit how far it may move them.
import { clamp, indexOfMinimum, square } from '../../../numerics/vector.js';
import type { Sample } from '../../contract.js';
import type { Archive } from './archive.js';
import { Surrogate } from './surrogate.js';
import type { Terrain } from './terrain.js';

/** A sample with its likely true value, and the standard error of the mean of its repeats. */
export interface Contender {
  readonly sample: Sample;
  readonly value: number;
  readonly error: number;
}

/** Unless there is a new lowest value, it judges again once the samples have grown by this share. */
const RECESS = 0.03;
/** In units of n + 1 evaluations. */
const LONG_RUN = 20;
const CONTENDERS = 60;
const MODEL_CAPACITY = 200;
/** The standard errors by which a mean may be off. */
const DOUBT = 3;
/** The model is most detailed within this share of the diagonal from the leader. */
const VIEW = 0.1;

export class Referee {
  /** The lowest feasible samples, as of the last `judge`. */
  private contenders: Contender[] = [];
  private readonly surrogate: Surrogate;
  private readonly tallies = new Map<string, { count: number; mean: number }>();
  private squares = 0;
  private freedom = 0;
  private wait = 0;

  constructor(
    private readonly terrain: Terrain,
    private readonly archive: Archive,
  ) {
    this.surrogate = new Surrogate(terrain, archive, MODEL_CAPACITY);
  }

  get leader(): Contender | undefined {
    return this.contenders[indexOfMinimum(this.contenders.map(({ value }) => value))];
  }

  /** The contender that could be lowest, given its error. */
  get hopeful(): Contender | undefined {
    const { contenders, isMeasured } = this;
    const hopes = contenders.map(({ value, error }) => value - (isMeasured ? 2 * error : 0));
    return contenders[indexOfMinimum(hopes)];
  }

  /** The leader, if it has under four samples, in a run long enough to spare some. */
  get suspect(): Contender | undefined {
    const { leader, archive, terrain } = this;
    const isLong = archive.sites.length > LONG_RUN * (terrain.dimension + 1);
    return isLong && leader && leader.error > 0.55 * archive.noise ? leader : undefined;
  }

  /** Whether enough repeats have come to say how large the noise is. */
  get isMeasured(): boolean {
    return this.freedom >= 2;
  }

  record({ x, value }: Sample): void {
    const tally = this.tallies.get(x.join()) ?? { count: 0, mean: value };
    this.tallies.set(x.join(), tally);
    this.squares += (square(value - tally.mean) * tally.count) / (tally.count + 1);
    this.freedom += Math.sign(tally.count);
    tally.mean += (value - tally.mean) / ++tally.count;
  }

  judge(): void {
    const { archive, terrain } = this;
    if (--this.wait > 0 && this.contenders[0]?.sample === archive.best) return;
    this.wait = RECESS * archive.sites.length;
    // A repeated point stands once, by its luckiest sample.
    const distinct = archive.sites.filter(
      ({ sample, isolation }) => isolation > 0 && archive.isFeasible(sample),
    );
    const samples = distinct.slice(0, CONTENDERS).map(({ sample }) => sample);
    if (samples.length === 0) return;
    const points = samples.map(({ x }) => x);
    const smoothed = this.surrogate.smooth(
      points,
      this.leader?.sample ?? samples[0],
      VIEW * terrain.diagonal,
    );
    const pooled = this.isMeasured ? Math.sqrt(this.squares / this.freedom) : Infinity;
    archive.noise = this.isMeasured ? pooled : (samples[0].errorBound ?? 0) / DOUBT;
    this.contenders = samples.map((sample, j) => {
      const { count, mean } = this.tallies.get(sample.x.join()) ?? { count: 1, mean: sample.value };
      const error =
        (sample.errorBound === undefined ? pooled : sample.errorBound / DOUBT) / Math.sqrt(count);
      return {
        sample,
        error,
        value: clamp(smoothed[j], mean - DOUBT * error, mean + DOUBT * error),
      };
    });
  }
}
