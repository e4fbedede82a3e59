// The way down one basin: first by the surrogate in a shrinking box, which sees through ripples and
// moves integers too, and then by the local core.
import type { Request, Sample } from '../../contract.js';
import { pointOf } from '../../shared/asynchronous.js';
import type { Archive } from './archive.js';
import { Refinement } from './refinement.js';
import { seek } from './seek.js';
import { Surrogate } from './surrogate.js';
import type { Terrain } from './terrain.js';
import { G } from './tuning.js';

export class Descent {
  refinement: Refinement | undefined;
  /** How many of its requests are out. */
  outstanding = 0;
  /** Whether it has no more to offer at the accuracy that a comparison of basins needs. */
  isSettled = false;
  private readonly surrogate: Surrogate;
  private setbacks = 0;
  private steps = 0;
  /** The value at the centre after each step. */
  private readonly trail: number[] = [];

  constructor(
    private readonly terrain: Terrain,
    private readonly archive: Archive,
    public centre: Sample,
    private radius: number,
  ) {
    const n = terrain.dimension;
    this.surrogate = new Surrogate(
      terrain,
      archive,
      Math.min(G.localMost ?? 120, (G.localBase ?? 15) + (G.localEach ?? 7) * n),
    );
  }

  get isFinished(): boolean {
    return this.refinement?.isFinished ?? this.isSettled;
  }

  propose(): Request | undefined {
    const request = this.refinement ? this.refinement.propose() : this.stepBySurrogate();
    if (request) this.outstanding++;
    else if (this.outstanding === 0) this.isSettled = true;
    return request;
  }

  receive(request: Request, sample: Sample): void {
    this.outstanding--;
    const { terrain, archive, centre } = this;
    const length = terrain.distance(pointOf(request), centre.x) / Math.sqrt(terrain.dimension);
    const improves = archive.isBetter(sample, centre);
    if (improves) this.centre = sample;
    this.trail.push(this.centre.value);
    if (this.refinement) {
      this.refinement.receive(request, sample);
      this.steps++;
      this.isSettled ||= this.hasLittleLeft(this.refinement, length);
    } else if (improves) {
      this.setbacks = 0;
      this.radius = Math.max(
        (G.keep ?? 0.7) * this.radius,
        Math.min(G.maxRadius ?? 0.3, (G.grow ?? 2.5) * length),
      );
    } else {
      this.setbacks++;
      this.radius *= 1 - (G.shrink ?? 0.8) / (1 + Math.sqrt(terrain.dimension));
    }
    if (this.joinsBetterBasin()) this.isSettled = true;
  }

  private stepBySurrogate(): Request | undefined {
    const { terrain, archive, centre, radius } = this;
    const { integer } = terrain.problem;
    const isCoarse =
      radius > (G.handover ?? 0.04) ||
      integer.some((whole, i) => whole && radius * terrain.units[i] > (G.grid ?? 0.7));
    const mayMove =
      terrain.discrete.includes(true) &&
      this.setbacks < (G.discreteSetbacks ?? 1) * terrain.discrete.filter(Boolean).length + 1;
    if (isCoarse || mayMove) {
      const x = seek(terrain, {
        score: this.surrogate.promise({
          centre,
          radius: (G.view ?? 2) * radius * Math.sqrt(terrain.dimension),
          boldness: G.localBold ?? 0.5,
        }),
        box: terrain.around(centre.x, radius),
        seeds: [centre.x],
        accepts: (point) => archive.isNew(point),
      });
      if (x) return x;
    }
    if (!terrain.discrete.includes(false)) return undefined;
    const history = archive.sites
      .map(({ sample }) => sample)
      .filter((sample) => sample === centre || !archive.isBetter(sample, centre));
    this.refinement = new Refinement(
      terrain,
      centre,
      Math.max(radius, 0.01) * (G.coreRadius ?? 1),
      history,
    );
    return this.refinement.propose();
  }

  /** Whether what the core still expects is small, beside the gap to the best or the spread of values. */
  private hasLittleLeft(refinement: Refinement, length: number): boolean {
    const { archive, centre, terrain, trail } = this;
    const best = archive.best ?? centre;
    if (centre.violation > terrain.problem.constraintTolerance)
      return refinement.reach < 1e-4 || this.steps > 20 * (terrain.dimension + 1);
    const recent = trail[Math.max(0, trail.length - 2 - terrain.dimension)] - centre.value;
    const gain = Math.max(refinement.expectedGain, Math.abs(recent));
    if (best !== centre)
      return (G.hope ?? 3) * gain < centre.value - best.value || refinement.reach < 1e-4;
    return (
      Math.max(length, refinement.reach / 10) < (G.settle ?? 1e-4) ||
      this.steps > 30 * (terrain.dimension + 1)
    );
  }

  private joinsBetterBasin(): boolean {
    const { archive, terrain, centre } = this;
    const site = archive.sites.find(({ sample }) => sample === centre);
    const reach = this.refinement?.reach ?? this.radius;
    return !site || site.isolation < (G.join ?? 0.7) * reach * Math.sqrt(terrain.dimension);
  }
}
