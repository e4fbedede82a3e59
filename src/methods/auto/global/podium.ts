// The best that has been found: the descent that polishes it, and under noise the answer to give.
import { indexOfMinimum } from '../../../numerics/vector.js';
import type { Report, Request, Sample } from '../../contract.js';
import type { Archive } from './archive.js';
import type { Descent } from './descent.js';
import { Referee } from './referee.js';
import type { Terrain } from './terrain.js';

/** How many settled descents are kept, in case noise has misled the comparison. */
const BASINS = 5;

export class Podium {
  private descents: Descent[] = [];
  private referee: Referee | undefined;
  private turn = 0;

  constructor(
    private readonly terrain: Terrain,
    private readonly archive: Archive,
  ) {}

  get hasBasins(): boolean {
    return this.descents.some(({ isSettled }) => isSettled);
  }

  /** The sample to beat. */
  get leader(): Sample | undefined {
    return this.referee?.leader?.sample ?? this.archive.best;
  }

  /** The descent in the leader's basin, if one has been there. */
  get champion(): Descent | undefined {
    const { descents, leader, terrain } = this;
    if (!this.referee || !leader) return descents.find(({ centre }) => centre === leader);
    const near = descents.filter(
      ({ report }) =>
        report.recommendation &&
        terrain.isNear(report.recommendation.x, leader.x, 2 * terrain.basinWidth),
    );
    return near[indexOfMinimum(near.map(({ steps }) => -steps))];
  }

  get report(): Report {
    const { champion, archive } = this;
    const leader = this.referee?.leader;
    if (leader) return { recommendation: { ...leader.sample, value: leader.value } };
    // Outside the feasible set, what the core takes for noise may be its own penalty.
    const note = champion && archive.isFeasible(champion.centre) && champion.report.note;
    return note ? { note } : {};
  }

  /** Takes a new sample, and the descent that asked for it. */
  record(sample: Sample, descent: Descent | undefined): void {
    const { champion, archive, terrain } = this;
    if (archive.isNoisy && !sample.failed)
      (this.referee ??= new Referee(terrain, archive)).record(sample);
    if (!descent || this.descents.includes(descent)) return;
    const ranked = this.descents.sort((a, b) => (archive.isBetter(a.centre, b.centre) ? -1 : 1));
    this.descents = [
      ...ranked.filter((other, rank) => rank < BASINS || other === champion || !other.isSettled),
      descent,
    ];
  }

  judge(): void {
    this.referee?.judge();
  }

  /** Under noise, a repeat of the point that may be best: where no core does that, or to check its luck. */
  repeat(): Request | undefined {
    const { referee, champion } = this;
    if (!referee) return undefined;
    const isCoreAtWork = referee.isMeasured && champion && !champion.isFinished;
    const chosen = !isCoreAtWork ? referee.hopeful : ++this.turn % 2 === 0 && referee.suspect;
    return chosen ? { x: chosen.sample.x.slice(), fresh: true } : undefined;
  }
}
