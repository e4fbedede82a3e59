// The two sample sets of Section 4.1: one gives the subspace, the other the quadratic on it.
import { solveLeastSquares } from '../../../kernels/qr.js';
import { Ridge } from '../../../models/ridge/ridge.js';
import { fitSubspace, orthonormalize } from '../../../models/ridge/subspace.js';
import { identity, type Matrix, row } from '../../../numerics/matrix.js';
import { maxDistance, norm } from '../../../numerics/vector.js';
import type { Point, Problem, Sample, Steps } from '../../contract.js';
import { AffineSpan } from '../sampling/affine-span.js';
import type { Bank } from '../sampling/bank.js';
import { localPoints, relativeValues, ScaledChart } from '../sampling/chart.js';
import { linearBasis, type Region, ridgeBasis, SampleSet } from './sample-set.js';

/** Earlier evaluations join the first set from this many radii away, with a pivot this large. */
const [HISTORY_REACH, HISTORY_PIVOT] = [10, 0.01];

export class Modeller {
  /** Its rows are the columns of U. */
  subspace: Matrix;
  private readonly forSubspace: SampleSet;
  private readonly forProfile: SampleSet;
  /** The first set as it was when U was last computed, with the centre of that time first. */
  private source: readonly Sample[] = [];

  constructor(
    private readonly problem: Problem,
    directions: number,
    private readonly bank: Bank,
  ) {
    this.subspace = { ...identity(problem.dimension), rows: directions };
    this.forSubspace = new SampleSet(linearBasis(problem.dimension), problem, bank);
    this.forProfile = new SampleSet(ridgeBasis(this.subspace), problem, bank);
  }

  /** The first batch: the start, which it returns, and a step along each axis that the history lacks. */
  *open(): Steps<Sample> {
    const { start } = this.problem;
    const chart = new ScaledChart(start, 1, this.problem);
    const span = new AffineSpan(chart, start, HISTORY_PIVOT);
    span.extendWithin(this.bank.near(start, HISTORY_REACH), HISTORY_REACH);
    const samples = yield* this.bank.evaluate([start, ...span.newPoints(chart, this.bank)]);
    this.forSubspace.samples = [...samples.filter(({ failed }) => !failed), ...span.members];
    return samples[0];
  }

  /** Completes the first set, and from it finds U and then the second set. */
  *rebuild(region: Region): Steps<boolean> {
    return (yield* this.forSubspace.select(region)) && (yield* this.moveSubspace(region));
  }

  /** Lines 16 to 18 of Algorithm 1: offers a sample to both sets, and trims them. */
  *offer(sample: Sample, region: Region): Steps<boolean> {
    for (const set of [this.forProfile, this.forSubspace]) {
      set.samples.push(sample);
      if (!(yield* set.select(region))) return false;
    }
    return true;
  }

  hasFarPoint(region: Region, far: number): boolean {
    return Math.max(this.forProfile.spread(region), this.forSubspace.spread(region)) > far;
  }

  /**
   * Whether U comes from far points, or from another centre. Trials can keep the first set near without
   * ever renewing U, and then a small step shows only that the search along U is over.
   */
  isSubspaceStale({ centre }: Region, far: number): boolean {
    return this.source[0] !== centre || this.source.some(({ x }) => maxDistance(x, centre.x) > far);
  }

  /** Lines 3 to 8 of Algorithm 2: replaces one far point, in the smaller set if it has any. */
  *improve(region: Region, far: number): Steps<boolean> {
    if (this.forProfile.spread(region) > far) return yield* this.forProfile.improve(region, far);
    return (yield* this.forSubspace.improve(region, far)) && (yield* this.moveSubspace(region));
  }

  /** (36), and the decrease that the model promises there. */
  step({ centre, radius }: Region): { x: Point; decrease: number } {
    const chart = new ScaledChart(centre.x, radius, this.problem);
    const { samples } = this.forProfile;
    const { values, unit } = relativeValues(samples.map(({ value }) => value));
    const ridge = Ridge.fit(this.subspace, localPoints(chart, samples), values);
    const step = ridge.minimize(chart.cube());
    return { x: chart.toPoint(step), decrease: -unit * ridge.change(step) };
  }

  /** (25), or for several directions (28). The second set must then suit the new U. */
  private moveSubspace(region: Region): Steps<boolean> {
    const chart = new ScaledChart(region.centre.x, region.radius, this.problem);
    const samples = (this.source = this.forSubspace.samples.slice());
    const { values } = relativeValues(samples.map(({ value }) => value));
    const gradient = solveLeastSquares(localPoints(chart, samples), values);
    if (norm(gradient) > 0) {
      const previous = Array.from({ length: this.subspace.rows - 1 }, (_, k) =>
        row(this.subspace, k),
      );
      this.subspace = orthonormalize([gradient, ...previous]);
      if (previous.length > 0) this.refineSubspace(chart);
    }
    this.forProfile.basis = ridgeBasis(this.subspace);
    return this.forProfile.select(region);
  }

  /** The gradient alone fits n + 1 points exactly, so the other directions need more points. */
  private refineSubspace(chart: ScaledChart): void {
    const { forSubspace, forProfile } = this;
    const nearest = this.bank.near(chart.centre, Infinity, maxDistance).map(({ sample }) => sample);
    const pool = new Set([...forSubspace.samples, ...forProfile.samples, ...nearest]);
    const samples = [...pool].slice(0, 2 * forSubspace.basis.size + forProfile.basis.size);
    const { values } = relativeValues(samples.map(({ value }) => value));
    this.subspace = fitSubspace(localPoints(chart, samples), values, this.subspace);
  }
}
