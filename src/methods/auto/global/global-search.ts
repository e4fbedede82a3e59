// The default solver's global search. It explores with a surrogate, descends the basins that look
// promising, and polishes the best of them, all from one shared history.
import { clamp, indexOfMaximum } from '../../../numerics/vector.js';
import type { AsynchronousSearch, Problem, Request, Sample, Stop } from '../../contract.js';
import { pointOf } from '../../shared/asynchronous.js';
import { Archive } from './archive.js';
import { Descent } from './descent.js';
import { Explorer } from './explorer.js';
import { Podium } from './podium.js';
import { Stagnation } from './stagnation.js';
import { Terrain } from './terrain.js';

/** Explorations in units of n + 1: before the first descent, and between later ones. */
const FIRST_EXPLORATIONS = 1.5;
const LATER_EXPLORATIONS = 2;
/** An exploration that beats a descent is descended after at most this many more. */
const FOLLOW_UP = 3;
/** One request in this many polishes the best basin. */
const POLISH_PERIOD = 4;
const NOISY_POLISH_PERIOD = 2;
/** Where the box has side 1: room beyond this is no merit in a start, nor is a first radius larger. */
const AMPLE_ROOM = 0.2;
/** The worst sample is worth 1/(1 + this) of the best as a start. */
const RANK_COST = 3;

export class GlobalSearch implements AsynchronousSearch {
  private readonly terrain: Terrain;
  private readonly archive: Archive;
  private readonly explorer: Explorer;
  private readonly podium: Podium;
  private readonly stagnation: Stagnation;
  /** Each request of a descent that is out. */
  private readonly owners = new Map<Request, Descent>();
  private readonly descents = new Set<Descent>();
  /** Until the next descent starts. */
  private explorationsLeft: number;
  private turn = 0;

  constructor(private readonly problem: Problem) {
    const terrain = (this.terrain = new Terrain(problem));
    const archive = (this.archive = new Archive(terrain));
    this.podium = new Podium(terrain, archive);
    this.stagnation = new Stagnation(terrain, archive);
    for (const sample of problem.history) this.record(sample, undefined);
    this.podium.judge();
    this.stagnation.reset();
    this.explorer = new Explorer(terrain, archive);
    const isOpen =
      problem.search === 'global' && problem.history.length < 3 * (problem.dimension + 1);
    this.explorationsLeft = isOpen ? Math.min(30, FIRST_EXPLORATIONS * (problem.dimension + 1)) : 0;
    problem.report(() => this.podium.report);
  }

  propose(): Request | Stop | undefined {
    const { archive, explorer, podium } = this;
    const verdict = this.stagnation.verdict;
    const isPolishDue = ++this.turn % (archive.isNoisy ? NOISY_POLISH_PERIOD : POLISH_PERIOD) === 0;
    const request = verdict
      ? this.polish()
      : (explorer.open() ??
        (isPolishDue && podium.hasBasins ? (podium.repeat() ?? this.polish()) : undefined) ??
        this.descend() ??
        this.explore() ??
        podium.repeat());
    if (request) archive.expect(pointOf(request));
    if (request || archive.pending.size > 0) return request;
    return verdict ?? explorer.exhaustion;
  }

  receive(request: Request, sample: Sample): void {
    const { archive, owners, descents } = this;
    const descent = owners.get(request);
    const { best } = archive;
    owners.delete(request);
    archive.pending.delete(pointOf(request));
    this.record(sample, descent);
    descent?.receive(request, sample);
    this.podium.judge();
    // Polishing may show that a settled basin has more to give.
    if (descent && !descent.isSettled) descents.add(descent);
    if (!descent && best !== archive.best && archive.sites[1]?.isVisited)
      this.explorationsLeft = Math.min(this.explorationsLeft, FOLLOW_UP);
  }

  observe(sample: Sample): void {
    this.record(sample, undefined);
    this.podium.judge();
  }

  private record(sample: Sample, descent: Descent | undefined): void {
    if (!this.archive.add(sample, descent !== undefined)) return;
    this.podium.record(sample, descent);
    this.stagnation.record(sample);
  }

  private polish(): Request | undefined {
    const { champion } = this.podium;
    return champion && !champion.isFinished ? this.ask(champion) : undefined;
  }

  /** Half of the workers at most go to one descent, and others start while those are busy. */
  private descend(): Request | undefined {
    const { descents, problem } = this;
    for (const descent of descents) {
      const request = descent.isSettled ? undefined : this.ask(descent);
      if (request) return request;
      if (descent.isSettled) descents.delete(descent);
      if (descent.isAtMinimum) this.stagnation.noteMinimum(descent.centre);
    }
    const descent =
      this.explorationsLeft <= 0 && descents.size < problem.parallel && this.startDescent();
    if (!descent) return undefined;
    descents.add(descent);
    this.explorationsLeft = Math.min(60, LATER_EXPLORATIONS * (problem.dimension + 1));
    return this.ask(descent);
  }

  /** From a sample that no descent has seen, ranks well, and is far from any better one. */
  private startDescent(): Descent | undefined {
    const { archive, terrain } = this;
    const open = archive.sites.filter(({ sample, isVisited }) => !isVisited && !sample.failed);
    const room = open.map(({ isolation }) => isolation / terrain.diagonal);
    const worth = room.map(
      (r, rank) => Math.min(r, AMPLE_ROOM) / (1 + (RANK_COST * rank) / open.length),
    );
    const chosen = indexOfMaximum(worth);
    if (open.length === 0) return undefined;
    open[chosen].isVisited = true;
    return new Descent(
      terrain,
      archive,
      open[chosen].sample,
      clamp(0.5 * room[chosen], 1e-3, AMPLE_ROOM),
    );
  }

  private ask(descent: Descent): Request | undefined {
    const request = descent.outstanding < this.terrain.crew ? descent.propose() : undefined;
    if (request) this.owners.set(request, descent);
    return request;
  }

  private explore(): Request | undefined {
    this.explorationsLeft--;
    return this.explorer.explore(this.podium.leader);
  }
}
