// The best that has been found: the descent that polishes it, and under noise the answer to give.
import { indexOfMinimum } from '../../../numerics/vector.js';
import type { Report, Request, Sample } from '../../contract.js';
import type { Archive } from './archive.js';
import type { Descent } from './descent.js';
import { Referee } from './referee.js';
import type { Terrain } from './terrain.js';

/** How many settled descents are kept, in case noise has misled the comparison. */
const BASINS = 5;
/** After this many steps for each variable, the core's own model has outgrown its lucky start. */
const MATURITY = 15;

export class Podium {
  private descents: Descent[] = [];
  private referee: Referee | undefined;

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
      ({ centre, report }) =>
        report.recommendation &&
        terrain.isNear((report.recommendation ?? centre).x, leader.x, 2 * terrain.basinWidth),
    );
    return near[indexOfMinimum(near.map(({ steps }) => -steps))];
  }

  get report(): Report {
    const { champion, terrain } = this;
    const leader = this.referee?.leader;
    const report = champion?.report ?? {};
    if (!leader) return report.note ? { note: report.note } : {};
    const isMature = champion && champion.steps > MATURITY * (terrain.dimension + 1);
    const { value = Infinity, violation = 0 } = report.recommendation ?? {};
    if (isMature && value < leader.value && this.archive.isFeasible({ violation })) return report;
    return { recommendation: { ...leader.sample, value: leader.value } };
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

  /** Under noise, a repeat of the point that may be best, where no core does that. */
  repeat(): Request | undefined {
    const { referee, champion } = this;
    if (!referee || (referee.isMeasured && champion && !champion.isFinished)) return undefined;
    const { contenders, isMeasured } = referee;
    const hopes = contenders.map(({ value, error }) => value - (isMeasured ? 2 * error : 0));
    const chosen = contenders[indexOfMinimum(hopes)];
    return chosen && { x: chosen.sample.x.slice(), fresh: true };
  }
}
