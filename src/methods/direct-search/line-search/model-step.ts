// Section 5.2: a least-squares quadratic through the latest points near x, minimised over a window.
import { minimizeQuadraticInBox } from '../../../kernels/trust-region.js';
import { countTerms } from '../../../models/quadratic/basis.js';
import { fitLeastSquares } from '../../../models/quadratic/fit.js';
import { clampToBox, isInBox } from '../../../numerics/vector.js';
import type { Point, Problem, Sample } from '../../contract.js';

/** The window's half-width, in steps. */
const WINDOW = 100;
/** A fit needs this many more points than the quadratic has coefficients. */
const SPARE_POINTS = 5;
/** Points on a few axis lines leave many coefficients undetermined. */
const RANK_TOLERANCE = 1e-12;
/** How far back to look for points in the window, as a multiple of the number wanted. */
const MEMORY = 25;

export class ModelStep {
  private readonly samples: Sample[] = [];
  private readonly known = new Set<Sample>();
  private readonly needed: number;
  private readonly wanted: number;

  constructor(
    private readonly problem: Problem,
    sparePoints: number | undefined,
  ) {
    const terms = countTerms(problem.dimension);
    this.wanted = terms + (sparePoints ?? Math.max(terms, SPARE_POINTS));
    this.needed = Math.min(terms + SPARE_POINTS, this.wanted);
    for (const sample of problem.history) this.remember(sample);
  }

  remember(sample: Sample): void {
    if (sample.failed || this.known.has(sample)) return;
    this.known.add(sample);
    this.samples.push(sample);
  }

  /** A stationary point of the model in the window, or `undefined` while that holds too few points. */
  propose({ x, value }: Sample, steps: Float64Array): Point | undefined {
    const lower = this.problem.lower.map((low, i) => Math.max(low, x[i] - WINDOW * steps[i]));
    const upper = this.problem.upper.map((high, i) => Math.min(high, x[i] + WINDOW * steps[i]));
    const near = this.latestWithin(lower, upper);
    if (near.length < this.needed) return undefined;

    // An axis on which no point differs from x gets no slope, whatever its unit.
    const spreads = x.map(
      (at, i) => near.reduce((most, other) => Math.max(most, Math.abs(other.x[i] - at)), 0) || 1,
    );
    const scaled = (point: Point): Point => point.map((at, i) => (at - x[i]) / spreads[i]);
    const { gradient, hessian } = fitLeastSquares(
      near.map((sample) => scaled(sample.x)),
      Float64Array.from(near, (sample) => sample.value - value),
      { center: scaled(x), radius: 1 },
      { tolerance: RANK_TOLERANCE },
    );
    const [low, high] = [scaled(lower), scaled(upper)];
    const { step } = minimizeQuadraticInBox(gradient, hessian, low, high);
    const proposal = step.map((move, i) => {
      if (move === low[i]) return lower[i];
      return move === high[i] ? upper[i] : x[i] + move * spreads[i];
    });
    return clampToBox(proposal, lower, upper, proposal);
  }

  private latestWithin(lower: Point, upper: Point): Sample[] {
    const { samples, wanted } = this;
    const oldest = Math.max(0, samples.length - MEMORY * wanted);
    const near: Sample[] = [];
    for (let k = samples.length - 1; k >= oldest && near.length < wanted; k--)
      if (isInBox(samples[k].x, lower, upper)) near.push(samples[k]);
    return near;
  }
}
