// Algorithm 3: keeps a set of samples fit for interpolation, by pivoting on a polynomial basis.
import { multiplyVector } from '../../../kernels/products.js';
import { selectByPivoting } from '../../../models/geometry/pivoting.js';
import { countTerms, naturalBasis } from '../../../models/quadratic/basis.js';
import { farthestCorner, Ridge } from '../../../models/ridge/ridge.js';
import type { Matrix } from '../../../numerics/matrix.js';
import { dot, indexOfMaximum, maxDistance, scale, square } from '../../../numerics/vector.js';
import type { Point, Sample, Steps } from '../../contract.js';
import type { Bank } from '../sampling/bank.js';
import { type Box, ScaledChart } from '../sampling/chart.js';

/** A point whose weighted pivot is smaller than this is replaced. */
const LEAST_PIVOT = 1e-14;
/** After failures, new points are sought this many times, ever nearer to the centre. */
const MOST_ATTEMPTS = 12;

export interface Basis {
  readonly size: number;
  terms(s: Float64Array): Float64Array;
  /** Points of the box, among which the polynomial with these coefficients is largest: (C1). */
  extremes(coefficients: Float64Array, box: Box): Float64Array[];
}

export function linearBasis(dimension: number): Basis {
  return {
    size: dimension + 1,
    terms: (s) => naturalBasis(s, new Float64Array(dimension + 1)),
    extremes: (coefficients, box) =>
      [1, -1].map((sign) => farthestCorner(scale(coefficients.subarray(1), sign), box)),
  };
}

export function ridgeBasis(subspace: Matrix): Basis {
  return {
    size: countTerms(subspace.rows),
    terms: (s) => naturalBasis(multiplyVector(subspace, s)),
    extremes: (coefficients, box) => new Ridge(subspace, coefficients).extremes(box),
  };
}

/** The trust region. */
export interface Region {
  readonly centre: Sample;
  readonly radius: number;
}

export class SampleSet {
  /** After `select`, one for each function of the basis, the centre first. */
  samples: Sample[] = [];

  constructor(
    public basis: Basis,
    private readonly bounds: Box,
    private readonly bank: Bank,
  ) {}

  /** The ∞-norm distance of the farthest sample. */
  spread({ centre }: Region): number {
    return Math.max(0, ...this.samples.map(({ x }) => maxDistance(x, centre.x)));
  }

  /** Keeps the best samples, and evaluates new ones for pivots that none can fill. False if it cannot. */
  *select(region: Region): Steps<boolean> {
    for (let attempt = 0, reach = region.radius; attempt < MOST_ATTEMPTS; attempt++) {
      const { kept, wanted } = this.pivot(region, reach, false);
      const added = (yield* this.bank.evaluate(wanted)).filter(({ failed }) => !failed);
      this.samples = [...new Set([...kept, ...added])];
      if (this.samples.length === this.basis.size) return true;
      if (attempt % 2 === 1) reach /= 2;
    }
    return false;
  }

  /** Replaces one sample by the point of the region with the largest pivot. It drops a far one. */
  improve(region: Region, far: number): Steps<boolean> {
    const distanceOf = ({ x }: Sample): number => maxDistance(x, region.centre.x);
    const { kept } = this.pivot(region, region.radius, true);
    const dropsFar = this.samples.some(
      (sample) => !kept.includes(sample) && distanceOf(sample) > far,
    );
    // A far point that alone fills an early pivot would otherwise stay for ever.
    if (dropsFar) this.samples = kept;
    else this.samples.splice(indexOfMaximum(this.samples.map(distanceOf)), 1);
    return this.select(region);
  }

  private pivot(
    region: Region,
    reach: number,
    renewLast: boolean,
  ): { kept: Sample[]; wanted: Point[] } {
    const { centre, radius } = region;
    const { basis, bank } = this;
    const candidates = [...new Set([centre, ...this.samples])];
    // (C4)
    const chart = new ScaledChart(centre.x, Math.max(radius, this.spread(region)), this.bounds);
    const box = chart.cube(reach / chart.radius);
    const { points, sources } = selectByPivoting({
      basis: (s) => basis.terms(s),
      candidates: candidates.map(({ x }) => chart.toLocal(x)),
      // (C2)
      weights: candidates.map(
        ({ x }) => 1 / Math.max(square(square(maxDistance(x, centre.x) / radius)), 1),
      ),
      threshold: LEAST_PIVOT,
      renewLast,
      maximize(coefficients) {
        const extremes = basis.extremes(coefficients, box);
        const heightAt = (s: Float64Array): number =>
          bank.hasFailedAt(chart.toPoint(s)) ? 0 : Math.abs(dot(coefficients, basis.terms(s)));
        return extremes[indexOfMaximum(extremes.map(heightAt))];
      },
    });
    return {
      kept: sources.filter((source) => source >= 0).map((source) => candidates[source]),
      wanted: points.filter((_, k) => sources[k] < 0).map((s) => chart.toPoint(s)),
    };
  }
}
