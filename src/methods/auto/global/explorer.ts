// Points that look for new basins: a space-filling design, and then the surrogate's best bets.
import { filled } from '../../../numerics/vector.js';
import type { Point } from '../../contract.js';
import { maximinHypercube } from '../../shared/designs.js';
import { latticePoints, latticeSize } from '../../shared/lattice.js';
import type { Archive } from './archive.js';
import { type Quest, seek } from './seek.js';
import { type Score, Surrogate } from './surrogate.js';
import type { Box, Terrain } from './terrain.js';
import { G } from './tuning.js';

/** A grid up to this size is walked to its end once sampling finds no new point. */
const LARGEST_WALK = 1e6;

export class Explorer {
  private readonly surrogate: Surrogate;
  private readonly walk: Iterator<Point, void> | undefined;
  readonly design: Point[];
  private turn = 0;

  constructor(
    private readonly terrain: Terrain,
    private readonly archive: Archive,
  ) {
    const { problem, dimension } = terrain;
    this.surrogate = new Surrogate(
      terrain,
      archive,
      Math.min(G.globalMost ?? 200, (G.globalBase ?? 60) + (G.globalEach ?? 12) * dimension),
    );
    this.walk = latticeSize(problem) <= LARGEST_WALK ? latticePoints(problem) : undefined;
    this.design = this.drawDesign();
  }

  /** The next point of the design, while any is left. */
  open(): Point | undefined {
    for (let x; (x = this.design.shift());) if (this.archive.isNew(x)) return x;
    return undefined;
  }

  /** A new point, unless none can be found. */
  explore(): Point | undefined {
    const { archive, terrain } = this;
    const { best } = archive;
    const accepts = (x: Point): boolean => archive.isNew(x);
    const box = this.box();
    if (!best || archive.sites[1]?.sample.failed !== false)
      return seek(terrain, { score: this.remoteness(), box, seeds: [], accepts }) ?? this.walkOn();
    const leaders = archive.sites
      .filter(({ sample, isolation }) => !sample.failed && isolation > 0.1)
      .slice(0, 5);
    const boldness = [G.bold0 ?? 1, G.bold1 ?? 1][this.turn++ % 2];
    const quest: Quest = {
      score: this.surrogate.promise({
        centre: best,
        radius: Math.sqrt(terrain.dimension),
        boldness,
      }),
      box,
      seeds: leaders.map(({ sample }) => sample.x),
      accepts: (x) =>
        archive.sites.every(
          ({ sample, isVisited }) =>
            !isVisited ||
            terrain.distance(x, sample.x) > (G.apart ?? 0.01) ||
            terrain.discrete.some((d, i) => d && x[i] !== sample.x[i]),
        ) && accepts(x),
    };
    return (
      seek(terrain, quest) ??
      seek(terrain, { score: this.remoteness(), box, seeds: [], accepts }) ??
      this.walkOn()
    );
  }

  /** All of a finite box. Without one, the surroundings of the best point. */
  private box(): Box {
    return this.terrain.around(this.archive.best?.x ?? this.terrain.problem.start, 1);
  }

  private remoteness(): Score {
    const { archive, terrain } = this;
    const taken = [...archive.sites.map(({ sample }) => sample.x), ...archive.pending].slice(-300);
    return (points) =>
      Float64Array.from(points, (x) => Math.min(1e3, ...taken.map((y) => terrain.distance(x, y))));
  }

  private walkOn(): Point | undefined {
    const { terrain, archive } = this;
    for (let x; (x = this.walk?.next().value);)
      if (archive.isNew(x) && terrain.settle(x.slice(), { lower: x, upper: x })) return x;
    return undefined;
  }

  private drawDesign(): Point[] {
    const { terrain } = this;
    const { problem, dimension } = terrain;
    const { start, random, history, lowFidelity } = problem;
    const box = problem.search === 'global' ? problem : terrain.around(start, 0.15);
    const size =
      Math.min(60, Math.round((G.design ?? 1) * (dimension + 1) + (G.designBase ?? 1))) -
      history.length;
    const inset = G.inset ?? 0.1;
    const spread =
      size > 0 ? maximinHypercube(size, dimension, random, [filled(dimension, 0.5)]) : [];
    const guesses = lowFidelity.map((model) =>
      seek(terrain, {
        score: (points) => Float64Array.from(points, (x) => -Math.min(model(x), 1e200)),
        box: this.box(),
        seeds: [start],
        accepts: () => true,
      }),
    );
    const placed = spread.map((shares) =>
      shares.map((share, i) =>
        terrain.across(box, i, problem.integer[i] ? share : inset + (1 - 2 * inset) * share),
      ),
    );
    return [
      terrain.settle(start.slice(), problem),
      ...guesses,
      ...placed.map((x) => terrain.settle(x, box)),
    ].filter((x) => x !== undefined);
  }
}
