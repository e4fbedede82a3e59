// Points that look for new basins: a space-filling design, and then the surrogate's best bets.
import { exp, log } from '../../../kernels/elementary.js';
import { filled, square } from '../../../numerics/vector.js';
import type { Point, Sample, Stop } from '../../contract.js';
import { maximinHypercube } from '../../shared/designs.js';
import { latticePoints, latticeSize } from '../../shared/lattice.js';
import type { Archive } from './archive.js';
import { type Score, seek } from './seek.js';
import { Surrogate } from './surrogate.js';
import type { Box, Terrain } from './terrain.js';

/** A grid up to this size is walked to its end once sampling finds no new point. */
const LARGEST_WALK = 1e6;
const LARGEST_DESIGN = 64;
/** How many basins get a closer look, and how many points a space-filling one keeps away from. */
const SEEDS = 5;
const MOST_AVOIDED = 200;
/** Every other bet counts only gains above this share of the range of the warped values. */
const MARGIN = 0.05;
/** Bets keep this far from where a descent has been. */
const TRODDEN = 0.01;
/** What a move out to a face costs, in the logarithm of the expected improvement. */
const FACE_COST = 0.7;
/** The size of the design in units of n + 1, and the share of each side that it leaves empty. */
const DESIGN = 1.25;
const INSET = 0.13;

export class Explorer {
  private readonly surrogate: Surrogate;
  private readonly walk: Iterator<Point, void> | undefined;
  private readonly design: Point[];
  private turn = 0;

  constructor(
    private readonly terrain: Terrain,
    private readonly archive: Archive,
  ) {
    const { problem, dimension } = terrain;
    const capacity = Math.min(200, 60 + 12 * dimension);
    this.surrogate = new Surrogate(terrain, archive, capacity);
    const [lower, upper] = [problem.lower, problem.upper].map((bounds) =>
      bounds.map((bound, i) => (problem.rounded[i] ? Math.round(exp(bound)) : bound)),
    );
    const grid = { lower, upper, integer: terrain.discrete };
    this.walk = latticeSize(grid) <= LARGEST_WALK ? latticePoints(grid) : undefined;
    const start = terrain.settle(problem.start.slice(), problem) ?? problem.start;
    this.design = [start, ...this.cheapMinima(), ...this.spread()].filter((x) => x !== undefined);
  }

  /** Why `explore` gives nothing. */
  get exhaustion(): Stop {
    return this.walk
      ? { status: 'converged', message: 'Every allowed point of the grid has been evaluated.' }
      : {
          status: 'stalled',
          message: 'No allowed point could be found that is not yet evaluated.',
        };
  }

  /** All of a finite box. Without one, the surroundings of the best point. */
  private get box(): Box {
    return this.terrain.around(this.archive.best?.x ?? this.terrain.problem.start, 1);
  }

  /** The next point of the design, while any is left. */
  open(): Point | undefined {
    for (let x; (x = this.design.shift());) if (this.archive.isNew(x)) return x;
    return undefined;
  }

  /** A new point, unless none can be found. */
  explore(best: Sample | undefined): Point | undefined {
    const { sites } = this.archive;
    const canModel = best && sites.length > 1 && !sites[1].sample.failed;
    return (canModel ? this.bet(best) : undefined) ?? this.fill() ?? this.walkOn();
  }

  /** Small gains in a basin are its descent's business, so once there is one they count for less. */
  private bet(best: Sample): Point | undefined {
    const { archive, terrain, box } = this;
    const margin = archive.sites[0].isVisited ? [0, MARGIN][this.turn++ % 2] : 0;
    const promise = this.surrogate.promise({
      centre: best,
      radius: terrain.diagonal,
      margin,
    });
    const leaders = archive.sites.filter(
      ({ sample, isolation }) => !sample.failed && isolation > terrain.basinWidth,
    );
    const isTrodden = (x: Point): boolean =>
      archive.sites.some(
        ({ sample, isVisited }) => isVisited && terrain.isNear(x, sample.x, TRODDEN),
      );
    return seek(terrain, {
      score: (points) =>
        promise(points).map((score, j) => score - this.outlandishness(points[j], best.x, box)),
      box,
      seeds: leaders.slice(0, SEEDS).map(({ sample }) => sample.x),
      accepts: (x) => archive.isNew(x) && !isTrodden(x),
    });
  }

  /** A model is least sure at the faces of the box, where a minimum is no likelier. This offsets that. */
  private outlandishness(x: Point, best: Point, { lower, upper }: Box): number {
    const outwards = (value: number, i: number): number =>
      square(square((2 * value - lower[i] - upper[i]) / (upper[i] - lower[i])));
    let total = 0;
    for (let i = 0; i < x.length; i++)
      if (!this.terrain.discrete[i]) total += Math.max(0, outwards(x[i], i) - outwards(best[i], i));
    return FACE_COST * total;
  }

  /** The point farthest from the others. */
  private fill(): Point | undefined {
    const { archive, terrain, box } = this;
    const taken = [...archive.sites.map(({ sample }) => sample.x), ...archive.pending].slice(
      -MOST_AVOIDED,
    );
    const score: Score = (points) =>
      Float64Array.from(points, (x) =>
        Math.min(terrain.diagonal, ...taken.map((y) => terrain.distance(x, y))),
      );
    return seek(terrain, { score, box, seeds: [], accepts: (x) => archive.isNew(x) });
  }

  private walkOn(): Point | undefined {
    const { terrain, archive } = this;
    for (let whole; (whole = this.walk?.next().value);) {
      const x = whole.map((value, i) => (terrain.problem.rounded[i] ? log(value) : value));
      if (archive.isNew(x) && terrain.settle(x.slice(), { lower: x, upper: x })) return x;
    }
    return undefined;
  }

  private cheapMinima(): (Point | undefined)[] {
    const { terrain, box } = this;
    return terrain.problem.lowFidelity.map((model) => {
      const score: Score = (points) =>
        Float64Array.from(points, (x) => -Math.min(model(x), Number.MAX_VALUE));
      return seek(terrain, { score, box, seeds: [terrain.problem.start], accepts: () => true });
    });
  }

  /** A Latin hypercube, drawn in from the faces. A local search keeps it near the start. */
  private spread(): (Point | undefined)[] {
    const { terrain } = this;
    const { dimension, search, start, random, history, parallel, integer } = terrain.problem;
    const box = terrain.around(start, search === 'global' ? 1 : 0.15);
    const wanted = Math.max(Math.round(DESIGN * (dimension + 1)) + 1, parallel - 1);
    const size = Math.max(0, Math.min(wanted, LARGEST_DESIGN) - history.length);
    return maximinHypercube(size, dimension, random, [filled(dimension, 0.5)]).map((shares) => {
      const inner = shares.map((share, i) =>
        integer[i] ? share : INSET + (1 - 2 * INSET) * share,
      );
      return terrain.settle(
        inner.map((share, i) => terrain.across(box, i, share)),
        box,
      );
    });
  }
}
