// The way down one basin: first by the surrogate in a shrinking box, which sees through ripples and
// moves integers too, and then by the local core.
import { clamp } from '../../../numerics/vector.js';
import type { Point, Report, Request, Sample } from '../../contract.js';
import { pointOf } from '../../shared/asynchronous.js';
import type { Archive } from './archive.js';
import { Refinement } from './refinement.js';
import { seek } from './seek.js';
import { Surrogate } from './surrogate.js';
import type { Terrain } from './terrain.js';

/** A descent that moves less than this, where the box has side 1, has arrived. */
const STILL = 1e-4;
/** Progress is judged over this many steps for each variable, and two more. */
const TRAIL = 0.7;
/** The radius, where the box has side 1, at which the core takes over. */
const HANDOVER = 0.03;
/** Until then, the box must also be narrower than this many steps of each integer. */
const FINEST_GRID = 0.7;
/** Beside discrete variables, moves under this share of the reach are left to the core. */
const CRUMB = 0.1;
/** After a gain the radius is this many times the step, and at least `KEPT` of what it was. */
const GROWTH = 2.5;
const KEPT = 0.8;
/** The least radius that the core starts with under noise, and its steps for each variable. */
const NOISY_RADIUS = 0.1;
const NOISY_STEPS = 3;
/** A rival basin is given up when this many times its recent gain would not reach the best. */
const HOPE = 1.5;
/** The best basin is left for later when its gain is under this share of the values. */
const LITTLE = 0.01;
/** A better sample within this share of the reach means that the basin is not new. */
const JOINED = 0.7;

export class Descent {
  /** How many of its requests are out. */
  outstanding = 0;
  /** How many steps its present stage has taken. */
  steps = 0;
  /** Whether it has no more to offer at the accuracy that a comparison of basins needs. */
  isSettled = false;
  /** Whether it settled in a basin of its own. */
  isAtMinimum = false;
  private refinement: Refinement | undefined;
  private readonly surrogate: Surrogate;
  /** The surrogate's steps since one last improved. */
  private setbacks = 0;

  /** The centre after each of the last few steps. */
  private readonly trail: Sample[] = [];

  /** `radius` is half the side of its first box. */
  constructor(
    private readonly terrain: Terrain,
    private readonly archive: Archive,
    public centre: Sample,
    private radius: number,
  ) {
    const capacity = Math.min(120, 15 + 7 * terrain.dimension);
    this.surrogate = new Surrogate(terrain, archive, capacity);
  }

  get isFinished(): boolean {
    return this.refinement?.isFinished ?? this.isSettled;
  }

  get report(): Report {
    return this.refinement?.report ?? {};
  }

  propose(): Request | undefined {
    const request = this.refinement ? this.refinement.propose() : (this.step() ?? this.handOver());
    if (request) this.outstanding++;
    else if (this.outstanding === 0) this.isSettled = this.isAtMinimum = true;
    return request;
  }

  receive(request: Request, sample: Sample): void {
    const { terrain, archive, refinement, trail } = this;
    const length = terrain.distance(pointOf(request), this.centre.x);
    const improves = archive.isBetter(sample, this.centre);
    if (improves) this.centre = sample;
    if (trail.push(this.centre) > TRAIL * terrain.dimension + 2) trail.shift();
    if (refinement) refinement.receive(request, sample);
    else this.resize(improves, length);
    this.outstanding--;
    this.steps++;
    const hasJoined = this.hasJoinedBetterBasin();
    this.isAtMinimum = !hasJoined && refinement !== undefined && this.hasLittleLeft(refinement);
    this.isSettled = hasJoined || this.isAtMinimum;
  }

  /** The surrogate's best bet in the box. Once the box is small, only a discrete move counts. */
  private step(): Point | undefined {
    const { terrain, archive, centre, radius } = this;
    const { integer } = terrain.problem;
    const isCoarse =
      radius > HANDOVER ||
      integer.some((whole, i) => whole && radius * terrain.units[i] > FINEST_GRID);
    const patience = terrain.discreteCount;
    if (!isCoarse && (patience === 0 || this.setbacks > Math.min(patience, 20))) return undefined;
    const reach = radius * terrain.diagonal;
    const tooNear = isCoarse ? Math.sign(patience) * CRUMB * reach : Infinity;
    return seek(terrain, {
      score: this.surrogate.promise({
        centre,
        radius: 2 * reach,
      }),
      box: terrain.around(centre.x, radius),
      seeds: [centre.x],
      accepts: (x) => archive.isNew(x) && !terrain.isNear(x, centre.x, tooNear),
    });
  }

  private resize(improves: boolean, length: number): void {
    const { terrain, radius } = this;
    this.setbacks = improves ? 0 : this.setbacks + 1;
    // Trials that are out together share one verdict on the box.
    const shrinking = 1 / (1 + terrain.diagonal) / Math.sqrt(this.outstanding);
    this.radius = improves
      ? clamp((GROWTH * length) / terrain.diagonal, KEPT * radius, terrain.isBounded ? 0.3 : 1e12)
      : radius * (1 - shrinking);
  }

  /** Better samples are kept from the core, which would leap to them. */
  private handOver(): Request | undefined {
    const { terrain, archive, centre } = this;
    if (terrain.discreteCount === terrain.dimension) return undefined;
    const others = archive.sites
      .map(({ sample }) => sample)
      .filter((sample) => sample !== centre && !archive.isBetter(sample, centre));
    const radius = Math.max(this.radius, archive.isNoisy ? NOISY_RADIUS : 0.01);
    this.refinement = new Refinement(terrain, centre, radius, others);
    this.steps = 0;
    return this.refinement.propose();
  }

  /** Whether the core's gains are small: beside the gap to the best, or else beside the values. */
  private hasLittleLeft({ expectedGain, reach }: Refinement): boolean {
    const { archive, centre, terrain, trail, steps } = this;
    const best = archive.best ?? centre;
    if (!archive.isFeasible(centre)) return reach < STILL || steps > 20 * (terrain.dimension + 1);
    if (archive.isNoisy) return best !== centre || steps > NOISY_STEPS * (terrain.dimension + 1);
    const gain = Math.max(expectedGain, Math.abs(trail[0].value - centre.value));
    if (best !== centre) return HOPE * gain < centre.value - best.value || reach < STILL;
    const isStill = Math.max(terrain.distance(trail[0].x, centre.x), reach / 10) < STILL;
    return isStill || gain < LITTLE * Math.min(Math.abs(centre.value), archive.spread);
  }

  private hasJoinedBetterBasin(): boolean {
    const { archive, terrain, centre } = this;
    const site = archive.sites.find(({ sample }) => sample === centre);
    const reach = this.refinement?.reach ?? this.radius;
    return site !== undefined && site.isolation < JOINED * reach * terrain.diagonal;
  }
}
