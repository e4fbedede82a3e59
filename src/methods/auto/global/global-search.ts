// The default solver's global search. It explores with a surrogate, and descends the basins that
// look promising, all from one shared history.
import type { AsynchronousSearch, Problem, Request, Sample, Stop } from '../../contract.js';
import { pointOf } from '../../shared/asynchronous.js';
import { Archive } from './archive.js';
import { Descent } from './descent.js';
import { Explorer } from './explorer.js';
import { Terrain } from './terrain.js';
import { G } from './tuning.js';

export function globalSearch(problem: Problem): AsynchronousSearch {
  return new GlobalSearch(problem);
}

class GlobalSearch implements AsynchronousSearch {
  private readonly terrain: Terrain;
  private readonly archive: Archive;
  private readonly explorer: Explorer;
  private readonly owners = new Map<Request, Descent>();
  private descents: Descent[] = [];
  /** The descent that found the best point. */
  private champion: Descent | undefined;
  private explorationsLeft: number;
  private turn = 0;
  private lastProgress = 0;
  private record = Infinity;

  constructor(private readonly problem: Problem) {
    this.terrain = new Terrain(problem);
    this.archive = new Archive(this.terrain);
    for (const sample of problem.history) this.observe(sample);
    this.explorer = new Explorer(this.terrain, this.archive);
    this.explorationsLeft =
      problem.search === 'global' ? (G.first ?? 1) * (problem.dimension + 1) : 0;
  }

  propose(): Request | Stop | undefined {
    const { archive, explorer, problem } = this;
    const isIdle = archive.pending.size === 0;
    const patience = (problem.search === 'global' ? 100 : 20) * (problem.dimension + 1);
    if (archive.count - this.lastProgress > patience && (this.champion?.isFinished ?? true))
      return isIdle
        ? { status: 'converged', message: `The last ${patience} evaluations found nothing better.` }
        : undefined;
    const request = explorer.open() ?? this.polish() ?? this.descend() ?? this.explore();
    if (request) archive.expect(pointOf(request));
    else if (isIdle)
      return { status: 'converged', message: 'Every allowed point has been evaluated.' };
    return request;
  }

  receive(request: Request, sample: Sample): void {
    const descent = this.owners.get(request);
    const { best } = this.archive;
    this.owners.delete(request);
    this.archive.pending.delete(pointOf(request));
    this.take(sample, descent !== undefined);
    descent?.receive(request, sample);
    if (descent && descent.centre === this.archive.best) this.champion = descent;
    if (!descent && best !== this.archive.best && this.champion)
      this.explorationsLeft = G.follow ?? 1;
    (globalThis as { trace?: (k: string, s: Sample) => void }).trace?.(
      descent
        ? descent.refinement
          ? descent.isSettled
            ? 'polish'
            : 'core'
          : 'descend'
        : 'explore',
      sample,
    );
  }

  observe(sample: Sample): void {
    this.take(sample, false);
  }

  private take(sample: Sample, isVisited: boolean): void {
    const { archive } = this;
    archive.add(sample, isVisited);
    if (
      archive.best === sample &&
      !(Math.abs(this.record - sample.value) <= 1e-6 * Math.abs(sample.value))
    ) {
      this.record = sample.value;
      this.lastProgress = archive.count;
    }
  }

  private polish(): Request | undefined {
    const { champion } = this;
    if (
      !champion?.isSettled ||
      champion.isFinished ||
      champion.outstanding > 0 ||
      champion.centre !== this.archive.best
    )
      return undefined;
    return ++this.turn % (G.polish ?? 4) === 0 ? this.ask(champion) : undefined;
  }

  private descend(): Request | undefined {
    this.descents = this.descents.filter(({ isSettled }) => !isSettled);
    for (const descent of this.descents) {
      const request =
        descent.outstanding < Math.ceil(this.problem.parallel / 2) && this.ask(descent);
      if (request) return request;
    }
    if (this.explorationsLeft > 0 || this.descents.length >= Math.ceil(this.problem.parallel / 2))
      return undefined;
    const descent = this.startDescent();
    if (!descent) return undefined;
    this.descents.push(descent);
    this.explorationsLeft = (G.between ?? 1) * (this.problem.dimension + 1);
    return this.ask(descent);
  }

  private startDescent(): Descent | undefined {
    const { archive, terrain } = this;
    const open = archive.sites.filter(({ sample, isVisited }) => !isVisited && !sample.failed);
    let [chosen, most] = [open[0], 0];
    open.forEach((site, rank) => {
      const worth = site.isolation / (1 + ((G.rank ?? 3) * rank) / open.length);
      if (worth > most) [chosen, most] = [site, worth];
    });
    if (!chosen) return undefined;
    chosen.isVisited = true;
    return new Descent(
      terrain,
      archive,
      chosen.sample,
      Math.min(
        G.radius ?? 0.15,
        ((G.room ?? 0.5) * chosen.isolation) / Math.sqrt(terrain.dimension),
      ),
    );
  }

  private ask(descent: Descent): Request | undefined {
    const request = descent.propose();
    if (request) this.owners.set(request, descent);
    return request;
  }

  private explore(): Request | undefined {
    this.explorationsLeft--;
    return this.explorer.explore();
  }
}
