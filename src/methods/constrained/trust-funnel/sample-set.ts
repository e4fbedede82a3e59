// The one set of points behind the models of f and of every constraint, and its geometry.
import { selectByPivoting } from '../../../models/geometry/pivoting.js';
import { isInRegion, maximizeMagnitude } from '../../../models/geometry/region.js';
import {
  countTerms,
  enclosingBall,
  fromCoefficients,
  naturalBasis,
  toUnitBall,
} from '../../../models/quadratic/basis.js';
import { fitLeastFrobenius, fitLeastSquares } from '../../../models/quadratic/fit.js';
import { type Quadratic, valueAt } from '../../../models/quadratic/quadratic.js';
import { identity, type Matrix, matrixFromRows } from '../../../numerics/matrix.js';
import {
  addScaled,
  distance,
  equal,
  indexOfMaximum,
  squaredDistance,
  subtract,
} from '../../../numerics/vector.js';
import type { Domain, Point, Sample, Steps } from '../../contract.js';
import type { ModelKind } from './options.js';

/** Λ: after a failure, a close point gives way only if its polynomial exceeds this at the trial. */
const CLOSE_GAIN = 1.2;
/** A Lagrange polynomial below this counts as zero. */
const NEGLIGIBLE = 1e-8;
/** The least pivot with which a point survives a repair: Λ is about its inverse. */
const LEAST_PIVOT = 0.01;
const RANK_TOLERANCE = 1e-12;
/** Where to try in turn for a point that fails, as multiples of its move from the iterate. */
const RETREATS = [-1, 0.5, -0.5, 0.1, -0.1, 0.01, -0.01];

export class SampleSet {
  private samples: Sample[];
  /** p_max */
  private readonly capacity: number;

  constructor(
    private readonly domain: Domain,
    private readonly kind: ModelKind,
    public iterate: Sample,
  ) {
    this.samples = [iterate];
    this.capacity = countTerms(domain.dimension) * (kind === 'regression' ? 2 : 1);
  }

  get members(): readonly Sample[] {
    return this.samples;
  }

  get isFull(): boolean {
    return this.samples.length >= this.capacity;
  }

  has({ x }: Sample): boolean {
    return this.samples.some((sample) => equal(sample.x, x));
  }

  /** A model of each output about the iterate. Differences are fitted, so offsets do not matter. */
  fit(outputs: (sample: Sample) => Float64Array): Quadratic[] {
    const base = outputs(this.iterate);
    const differences = matrixFromRows(this.samples.map((y) => subtract(outputs(y), base)));
    return this.solve(differences).map((model, i) => ({ ...model, constant: base[i] }));
  }

  /** Steps 5.1 and 6.1 */
  append(sample: Sample): void {
    this.samples.push(sample);
  }

  /** Steps 5.1 and 5.2, and 6.1 and 6.2: the trial becomes the iterate. */
  accept(trial: Sample): void {
    if (!this.has(trial)) {
      if (this.isFull) this.replace(trial, this.lagrangeSizes(trial.x), () => true);
      else this.append(trial);
    }
    this.iterate = trial;
  }

  /** Steps 5.3 and 5.4, and 6.3 and 6.4: a rejected trial displaces a far point, or a close one. */
  correct(trial: Sample, radius: number): boolean {
    const { iterate } = this;
    const sizes = this.lagrangeSizes(trial.x);
    const isFar = (y: Sample): boolean => distance(y.x, iterate.x) > radius;
    return (
      this.replace(trial, sizes, (y, size) => isFar(y) && size > NEGLIGIBLE) ||
      this.replace(trial, sizes, (y, size) => y !== iterate && size > CLOSE_GAIN)
    );
  }

  /**
   * Makes the set Λ-poised in a ball about the iterate, for as many terms as it has points
   * (Assumption 2.2). The new points do not depend on values, so they are one batch.
   */
  *repair(radius: number): Steps<void> {
    const { iterate } = this;
    const { lower, upper, dimension } = this.domain;
    const region = { center: iterate.x, radius, lower, upper };
    const size = Math.min(Math.max(this.samples.length, dimension + 1), countTerms(dimension));
    const kept = [iterate, ...this.samples.filter((y) => y !== iterate && isInRegion(y.x, region))];
    const { points, sources } = selectByPivoting({
      basis: (x) => naturalBasis(toUnitBall(x, region), new Float64Array(size)),
      candidates: kept.map(({ x }) => x),
      threshold: LEAST_PIVOT,
      maximize: (coefficients) =>
        maximizeMagnitude(fromCoefficients(coefficients, region), region).x,
    });
    const fresh = points.filter((_, i) => sources[i] < 0);
    const hasSpareRoom = this.capacity > countTerms(dimension);
    this.samples = kept.filter(
      (_, i) => sources.includes(i) || (hasSpareRoom && i < this.capacity - size),
    );
    yield* this.extend(fresh);
  }

  /** Evaluates the points and adds them. One that fails is sought elsewhere on its line. */
  *extend(points: readonly Point[]): Steps<void> {
    const { x } = this.iterate;
    let missing = points;
    for (let round = 0; missing.length > 0 && round <= RETREATS.length; round++) {
      const samples = yield missing.map((point) =>
        round === 0 ? point : addScaled(x, RETREATS[round - 1], subtract(point, x)),
      );
      missing = missing.filter((_, i) => {
        const isUseless = samples[i].failed || this.has(samples[i]);
        if (!isUseless) this.append(samples[i]);
        return isUseless;
      });
    }
  }

  /** (3.39): of the eligible points, the one that maximises ‖y − x⁺‖²|ℓ(x⁺)| gives way. */
  private replace(
    trial: Sample,
    sizes: readonly number[],
    isEligible: (y: Sample, size: number) => boolean,
  ): boolean {
    const scores = this.samples.map((y, j) =>
      isEligible(y, sizes[j]) ? squaredDistance(y.x, trial.x) * sizes[j] || 0 : -1,
    );
    const best = indexOfMaximum(scores);
    if (scores[best] >= 0) this.samples[best] = trial;
    return scores[best] >= 0;
  }

  private lagrangeSizes(x: Point): number[] {
    const polynomials = this.solve(identity(this.samples.length));
    return polynomials.map((polynomial) => Math.abs(valueAt(polynomial, x)));
  }

  /** Every kind starts linear. Regression is the least-norm fit until the set outgrows the basis. */
  private solve(values: Matrix): Quadratic[] {
    const { dimension } = this.domain;
    const points = this.samples.map(({ x }) => x);
    const ball = enclosingBall(points, this.iterate.x);
    const isCurved = points.length > dimension + 1;
    if (isCurved && this.kind === 'least-frobenius')
      return fitLeastFrobenius(points, values, ball, RANK_TOLERANCE);
    const terms = !isCurved
      ? dimension + 1
      : this.kind === 'subbasis'
        ? points.length
        : countTerms(dimension);
    return fitLeastSquares(points, values, ball, { terms, tolerance: RANK_TOLERANCE });
  }
}
