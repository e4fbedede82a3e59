// Section 2.2: one Nelder–Mead search, with the restarts that test where it ends.
import type { Point, Problem, Sample, Steps } from '../../contract.js';
import { tightestTolerance } from '../../shared/frames.js';
import { advance, CLASSIC } from '../simplex/iteration.js';
import { Simplex } from '../simplex/simplex.js';
import { ConvergenceTests, type Ending, isSamePoint, touchesBound } from './convergence.js';
import { Minima } from './minima.js';
import type { GlobalizedNelderMeadOptions } from './options.js';
import { PenalizedBox } from './penalty.js';
import { regularSimplex } from './restarts.js';

/** The edges of the test simplices, and εₛ₁, as shares of the box. */
const TEST_SIZES = { small: 0.01, large: 0.1 };
const DEFAULT_TOLERANCE = 1e-6;
/** A simplex under this diameter is at rest. If that is outside, it starts afresh, so many times. */
const AT_REST = TEST_SIZES.small / 2;
const MAX_STIFFENINGS = 20;

interface Descent {
  readonly ending: Ending;
  readonly simplex: Simplex;
}

export class LocalSearches {
  readonly landscape: PenalizedBox;
  readonly minima: Minima;
  /** How many searches have ended at a point not known before. */
  discoveries = 0;

  constructor(
    private readonly problem: Problem,
    private readonly options: GlobalizedNelderMeadOptions,
  ) {
    this.landscape = new PenalizedBox(problem, options);
    this.minima = new Minima(problem.constraintTolerance);
  }

  /** Figure 2, up to the next probabilistic restart. Returns the end, unless the whole simplex fails. */
  *from(start: Point, size: number): Steps<Point | undefined> {
    let test: keyof typeof TEST_SIZES | undefined;
    for (let origin = start; ; size = TEST_SIZES[test]) {
      const descent = yield* this.descend(origin, size);
      if (!descent) return undefined;
      const { ending, simplex } = descent;
      const best = simplex.best.sample;
      const isBack = isSamePoint(best.x, origin);
      const isKnown = this.minima.near(best) !== undefined;
      const isConfirmed =
        ending !== 'degenerate' &&
        (!touchesBound(simplex) || (test === 'small' && (isBack || ending === 'flat')));
      const isPossible = ending === 'degenerate' && test === 'large' && isBack;
      if (isKnown || isConfirmed || isPossible) {
        this.save(best, isConfirmed);
        return best.x;
      }
      if (ending === 'degenerate' && test === 'small') this.save(best, false);
      test = ending === 'degenerate' ? 'large' : 'small';
      origin = best.x;
    }
  }

  /** Iterates until one of the three tests fires. */
  private *descend(start: Point, size: number): Steps<Descent | undefined> {
    const { landscape, options } = this;
    const tolerance = tightestTolerance(this.problem, DEFAULT_TOLERANCE);
    let simplex = yield* this.build(start, size, false);
    for (let stiffenings = 0; simplex; stiffenings++) {
      const tests = new ConvergenceTests(simplex, tolerance, options.flatTolerance);
      for (let hasMoved = true; ;) {
        const ending = hasMoved ? tests.verdict() : 'small';
        const isAtRest = ending !== undefined || simplex.diameter < AT_REST;
        if (isAtRest && stiffenings < MAX_STIFFENINGS && landscape.isTooSoft(simplex)) break;
        if (ending) return { ending, simplex };
        hasMoved = yield* advance(simplex, simplex.reflect(CLASSIC.reflect), CLASSIC);
      }
      simplex = yield* this.build(simplex.best.sample.x, TEST_SIZES.small, true);
    }
    return undefined;
  }

  /** A regular simplex, unless all of it fails. */
  private *build(start: Point, size: number, stiffens: boolean): Steps<Simplex | undefined> {
    const points = regularSimplex(start, size);
    const samples = yield points;
    const working = samples.filter(({ failed }) => !failed);
    if (working.length === 0) return undefined;
    this.landscape.prepare(working[0]);
    if (stiffens) this.landscape.stiffen(working);
    return new Simplex(points, samples, this.landscape);
  }

  private save(sample: Sample, isConfirmed: boolean): void {
    if (!this.minima.near(sample)) this.discoveries++;
    this.minima.save(sample, isConfirmed);
  }
}
