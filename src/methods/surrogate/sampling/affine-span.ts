// Chooses n + 1 points that are safely affinely independent, which makes a model fully linear
// (Wild and Shoemaker, Section 2).
import { multiplyVector, updateSymmetricRankOne } from '../../../kernels/products.js';
import { copyMatrix, identity, type Matrix, row } from '../../../numerics/matrix.js';
import { indexOfMaximum, norm, scale, subtract } from '../../../numerics/vector.js';
import type { Point, Sample, Steps } from '../../contract.js';
import type { Bank, Neighbour } from './bank.js';
import type { Chart, ScaledChart } from './chart.js';

/** A projection shorter than this share of a distant point's length may be rounding error. */
const ROUNDING = 1e-8;
/** A later candidate for a new point must beat an earlier one by this factor. */
const PREFERENCE = 1.01;

export class AffineSpan {
  /** The points accepted, the anchor apart. */
  readonly members: Sample[] = [];
  /** Onto the directions that they leave out. */
  private readonly projector: Matrix;
  private readonly origin: Float64Array;

  /** A point is accepted if it lies `threshold` radii off the hull of the anchor and the members. */
  constructor(
    private readonly chart: Chart,
    anchor: Point,
    private readonly threshold: number,
  ) {
    this.projector = identity(anchor.length);
    this.origin = chart.toLocal(anchor);
  }

  /** How many directions are left out. */
  get missing(): number {
    return this.projector.rows - this.members.length;
  }

  /** Offers the samples in turn. */
  extend(samples: readonly Sample[]): this {
    for (let i = 0; i < samples.length && this.missing > 0; i++) {
      const offset = subtract(this.chart.toLocal(samples[i].x), this.origin);
      const least = Math.max(this.threshold, ROUNDING * norm(offset));
      if (removeDirection(this.projector, offset, least)) this.members.push(samples[i]);
    }
    return this;
  }

  /** Offers the neighbours that lie within `reach`. */
  extendWithin(neighbours: readonly Neighbour[], reach: number): this {
    return this.extend(
      neighbours.filter(({ distance }) => distance <= reach).map(({ sample }) => sample),
    );
  }

  /**
   * New points one radius from the centre, along up to `count` missing directions. Where a bound or
   * a known failure is in the way it turns round, or takes the nearest axis.
   */
  newPoints(chart: ScaledChart, bank: Bank, count: number = this.missing): Point[] {
    const projector = copyMatrix(this.projector);
    const size = projector.rows;
    const points: Point[] = [];
    while (points.length < count) {
      const axis = indexOfMaximum(this.origin.map((_, i) => projector.data[i * (size + 1)]));
      const along = scale(row(projector, axis), 1 / norm(row(projector, axis)));
      const unit = along.map((_, i) => (i === axis ? 1 : 0));
      let [best, largest]: [Point | undefined, number] = [undefined, 0];
      for (const move of [along, scale(along, -1), unit, scale(unit, -1)]) {
        const x = chart.toPoint(move);
        const pivot = norm(multiplyVector(projector, chart.toLocal(x)));
        if (pivot > PREFERENCE * largest && !bank.hasFailedAt(x)) [best, largest] = [x, pivot];
      }
      if (!best || !removeDirection(projector, chart.toLocal(best), this.threshold)) break;
      points.push(best);
    }
    return points;
  }

  /** Evaluates the missing directions, and again the other way for those that fail. */
  *complete(chart: ScaledChart, bank: Bank): Steps<boolean> {
    for (let attempt = 0; attempt < 2 && this.missing > 0; attempt++) {
      const samples = yield* bank.evaluate(this.newPoints(chart, bank));
      this.extend(samples.filter(({ failed }) => !failed));
    }
    return this.missing === 0;
  }
}

/** Takes a vector out of the projector's range, if its projection is at least `least` long. */
function removeDirection(projector: Matrix, vector: Float64Array, least: number): boolean {
  const projection = multiplyVector(projector, vector);
  if (!(norm(projection) >= least)) return false;
  // Projecting twice keeps the directions orthogonal to working precision.
  multiplyVector(projector, projection, projection);
  updateSymmetricRankOne(projector, -1, scale(projection, 1 / norm(projection)));
  return true;
}

/** The first batch: the start, and the directions that the history lacks within `reach` radii. */
export function* evaluateFirstPoints(
  chart: ScaledChart,
  bank: Bank,
  threshold: number,
  reach: number,
): Steps<Sample> {
  const span = new AffineSpan(chart, chart.centre, threshold);
  span.extendWithin(bank.near(chart.centre, Infinity), reach * chart.radius);
  return (yield* bank.evaluate([chart.centre, ...span.newPoints(chart, bank)]))[0];
}

/** A span's points first, as `growRbf` wants them, and then the other samples. */
export function spanFirst(anchor: Sample, span: AffineSpan, samples: readonly Sample[]): Sample[] {
  return [...new Set([anchor, ...span.members, ...samples])];
}
