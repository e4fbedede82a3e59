// The points that the model is fitted to: as many as it has terms, where Ω and failures allow.
import { transpose } from '../../../kernels/products.js';
import { factorPivotedQr } from '../../../kernels/qr.js';
import { isInRegion, type Region } from '../../../models/geometry/region.js';
import { repairSet } from '../../../models/geometry/repair.js';
import { basisMatrix, countTerms } from '../../../models/quadratic/basis.js';
import { row } from '../../../numerics/matrix.js';
import { addScaled, distance, indexOfMaximum, scale, subtract } from '../../../numerics/vector.js';
import type { Point, Problem, Sample, Steps } from '../../contract.js';
import type { ConvexSet } from './convex-set.js';

/** The least pivot at which an evaluated point is used in place of a new one. */
const THRESHOLD = 1e-3;
/** A failed point is tried again at these multiples of its offset from the center. */
const RETREATS = [-0.7, 0.3];

export class SampleSet {
  samples: Sample[] = [];
  private readonly size: number;
  /** Recent evaluations, which a repair can use at no cost. */
  private readonly spares: Sample[];

  constructor(
    problem: Problem,
    private readonly degree: 1 | 2,
    private readonly set: ConvexSet,
  ) {
    this.size = countTerms(problem.dimension, degree);
    this.spares = problem.history.filter(({ failed }) => !failed).slice(-4 * this.size);
  }

  /** The start, a step along each axis (both ways for a quadratic), and what completes the set. */
  firstPoints(start: Point): Point[] {
    const signs = this.degree === 1 ? [1] : [1, -1];
    return this.choose([start, ...axisPoints(start, 1, signs)], this.regionAbout(start, 1));
  }

  /** Makes these the set, with another try for each that failed. The first is the center. */
  *adopt(samples: readonly Sample[]): Steps<void> {
    const center = samples[0].x;
    const failures = samples.filter(({ failed }) => failed);
    this.samples = samples.filter(({ failed }) => !failed);
    let offsets = failures.map(({ x }) => subtract(x, center));
    for (const retreat of RETREATS) {
      if (offsets.length === 0) break;
      const retries = yield offsets.map((offset) =>
        this.set.project(addScaled(center, retreat, offset)),
      );
      const isUseful = retries.map(({ failed, x }) => !failed && distance(x, center) > 0);
      this.samples.push(...retries.filter((_, i) => isUseful[i]));
      offsets = offsets.filter((_, i) => !isUseful[i]);
    }
  }

  /** The paper's update. An accepted point always enters; a rejected one only if it is nearer. */
  offer(sample: Sample, center: Point): void {
    if (sample.failed || this.samples.includes(sample)) return;
    const distances = this.samples.map(({ x }) => distance(x, center));
    const farthest = indexOfMaximum(distances);
    if (this.samples.length < this.size) this.samples.push(sample);
    else if (distance(sample.x, center) < distances[farthest])
      this.remember(this.samples.splice(farthest, 1, sample));
    else this.remember([sample]);
  }

  radiusAbout(center: Point): number {
    return Math.max(...this.samples.map(({ x }) => distance(x, center)));
  }

  /** Makes the set well poised within `radius` of the center. The new points are one batch. */
  *repair(center: Sample, radius: number): Steps<void> {
    const known = [...new Set([center, ...this.samples, ...this.spares])];
    const byPoint = new Map(known.map((sample) => [sample.x, sample]));
    const points = this.choose([...byPoint.keys()], this.regionAbout(center.x, radius));
    const missing = points.filter((x) => !byPoint.has(x));
    const added = missing.length > 0 ? yield missing : [];
    const kept = points.flatMap((x) => byPoint.get(x) ?? []);
    this.remember(this.samples.filter((sample) => !kept.includes(sample)));
    yield* this.adopt([...kept, ...added]);
  }

  private remember(samples: readonly Sample[]): void {
    this.spares.push(...samples);
    this.spares.splice(0, this.spares.length - 4 * this.size);
  }

  private regionAbout(center: Point, radius: number): Region {
    return { center, radius, lower: this.set.lower, upper: this.set.upper };
  }

  /** The center first, then the candidates worth keeping and new points. */
  private choose(candidates: readonly Point[], region: Region): Point[] {
    const { degree, set, size } = this;
    if (set.isBox) return repairSet(candidates, region, { degree, threshold: THRESHOLD }).points;

    // Ω may have no interior, so pivoted QR picks as many as are independent, from points known to
    // lie in it: the projected ends of the axes, and midpoints of those.
    const { center, radius } = region;
    const isInside = (x: Point): boolean =>
      isInRegion(x, region) && distance(set.project(x), x) <= 1e-9 * radius;
    const old = candidates.slice(1).filter(isInside);
    const ends = [center, ...axisPoints(center, radius, [1, -1]).map(set.project)];
    const midpoints = ends.flatMap((a, i) =>
      ends.slice(0, i).map((b) => addScaled(a, 0.5, subtract(b, a))),
    );
    const pool = [...old, ...ends.slice(1), ...(degree === 2 ? midpoints : [])];
    const terms = basisMatrix(pool, region, size);
    pool.forEach((_, i) => {
      scale(row(terms, i), i < old.length ? 1 : THRESHOLD, row(terms, i))[0] = 0;
    });
    const { order, rank } = factorPivotedQr(transpose(terms), 1e-6 * THRESHOLD);
    return [center, ...Array.from(order.subarray(0, rank), (i) => pool[i])];
  }
}

function axisPoints(center: Point, radius: number, signs: readonly number[]): Point[] {
  return [...center.keys()].flatMap((axis) =>
    signs.map((sign) => center.map((value, i) => (i === axis ? value + sign * radius : value))),
  );
}
