// The evaluations that a global search remembers. Each knows its distance to the nearest better one.
// That one number says which samples lead a basin, which a model needs, and which can be forgotten.
import { indexOfMinimum } from '../../../numerics/vector.js';
import type { Point, Sample } from '../../contract.js';
import { isBetter } from '../../shared/samples.js';
import type { Terrain } from './terrain.js';
import { G } from './tuning.js';

export interface Site {
  readonly sample: Sample;
  /** The distance to the nearest better sample. */
  isolation: number;
  /** Whether a descent has been here. */
  isVisited: boolean;
}

const CAPACITY = 1000;

export class Archive {
  /** Best first. */
  readonly sites: Site[] = [];
  /** The points that are out. */
  readonly pending = new Set<Point>();
  /** How many samples have come, forgotten ones included. */
  count = 0;
  private readonly known = new Set<string>();

  constructor(private readonly terrain: Terrain) {}

  /** The best sample, unless all have failed. */
  get best(): Sample | undefined {
    const sample = this.sites[0]?.sample;
    return sample?.failed ? undefined : sample;
  }

  isBetter(sample: Sample, other: Sample): boolean {
    return isBetter(sample, other, this.terrain.problem.constraintTolerance);
  }

  /** Whether x has been neither evaluated nor asked for. */
  isNew(x: Point): boolean {
    return !this.known.has(x.join());
  }

  expect(x: Point): void {
    this.pending.add(x);
    this.known.add(x.join());
  }

  add(sample: Sample, isVisited: boolean): void {
    const { sites, terrain } = this;
    if (sites.some((site) => site.sample === sample)) return;
    this.known.add(sample.x.join());
    this.count++;
    const added = { sample, isolation: Infinity, isVisited };
    let rank = 0;
    for (const site of sites) {
      const worse = this.isBetter(sample, site.sample) ? site : added;
      worse.isolation = Math.min(worse.isolation, terrain.distance(sample.x, site.sample.x));
      if (worse === added) rank++;
    }
    sites.splice(rank, 0, added);
    if (sites.length > CAPACITY)
      sites.splice(indexOfMinimum(sites.map(({ isolation }) => isolation)), 1);
  }

  /** Up to `count` samples, best first, that thin out clusters and lie denser near the centre. */
  select(count: number, centre: Point, radius: number, failures: boolean): Sample[] {
    const ranked = this.sites
      .filter(({ sample }) => failures || !sample.failed)
      .map(({ sample, isolation }, rank) => {
        const remoteness = 1 + this.terrain.distance(centre, sample.x) / radius;
        const worth = Math.min(isolation / radius, G.cap ?? 0.5) / (remoteness * remoteness);
        return { sample, rank, worth: sample.x === centre ? Infinity : worth };
      });
    const least =
      this.terrain.problem.noisy || this.terrain.discrete.includes(true) ? 0 : (G.thin ?? 0.002);
    return ranked
      .sort((a, b) => b.worth - a.worth || a.rank - b.rank)
      .filter(({ worth }, i) => i < count && (worth >= least || i < 2 * this.terrain.dimension + 2))
      .sort((a, b) => a.rank - b.rank)
      .map(({ sample }) => sample);
  }
}
