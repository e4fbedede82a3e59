// Builds each iteration's model: a simplex, the points worth recycling, and θ by likelihood.
import { exp, log } from '../../../kernels/elementary.js';
import { growRbf } from '../../../kernels/rbf-system.js';
import { searchCoordinates } from '../../../models/kriging/coordinate-search.js';
import { type Correlation, deviance, KrigingModel } from '../../../models/kriging/model.js';
import { radialBasis } from '../../../models/rbf/basis.js';
import { leastNugget } from '../../../models/rbf/system.js';
import { column } from '../../../numerics/matrix.js';
import { filled, norm, sum } from '../../../numerics/vector.js';
import type { Problem, Sample, Steps } from '../../contract.js';
import { AffineSpan, spanFirst } from '../sampling/affine-span.js';
import type { Bank } from '../sampling/bank.js';
import { localPoints, relativeValues } from '../sampling/chart.js';
import type { Ellipsoid } from './ellipsoid.js';
import { type Located, type Plan, planSimplex } from './geometry.js';
import type { KrigingOptions } from './options.js';

/** Points this many radii away are recycled, if their cubic pivot τ is as large as this. */
const [RECYCLING_REACH, RECYCLING_PIVOT] = [5, 1e-3];
/** Gives DACE's nugget, (10 + q)·ε. Φ is so nearly singular that a larger one costs evaluations. */
const NUGGET_SHARE = 0.25;
/** The least pivot, in radii, of the points that determine the trend. */
const AFFINE_PIVOT = 1e-3;

/** (f − f(centre)) / unit, as a function of u. */
export interface LocalModel {
  readonly model: KrigingModel;
  readonly unit: number;
}

export class Modeller {
  /** ln θ on each axis. Each search starts from the last one's answer. */
  private logThetas: Float64Array;

  constructor(
    private readonly problem: Problem,
    private readonly options: KrigingOptions,
    private readonly bank: Bank,
  ) {
    this.logThetas = filled(problem.dimension, sum(options.thetaRange.map(log)) / 2);
  }

  plan(region: Ellipsoid, neighbours: Located[] = this.neighbours(region)): Plan {
    return planSimplex(region, neighbours, this.problem, this.options.leastVolume);
  }

  /** Gives `undefined` where failures leave too few points. */
  *build(centre: Sample, region: Ellipsoid): Steps<LocalModel | undefined> {
    const neighbours = this.neighbours(region);
    const { kept, wanted } = this.plan(region, neighbours);
    const added = (yield* this.bank.evaluate(wanted)).filter(({ failed }) => !failed);
    const offered = [...kept, ...added, ...neighbours.map(({ sample }) => sample)];
    const span = new AffineSpan(region, centre.x, AFFINE_PIVOT).extend(offered);
    if (span.missing > 0) return undefined;

    const samples = spanFirst(centre, span, offered);
    const { pivots } = growRbf(
      localPoints(region, samples),
      new Float64Array(samples.length),
      radialBasis('cubic'),
      RECYCLING_PIVOT,
      this.options.maxPoints,
    );
    return this.fit(
      region,
      samples.filter((_, i) => pivots[i] > 0),
    );
  }

  private neighbours(region: Ellipsoid): Located[] {
    return this.bank
      .near(region.centre, RECYCLING_REACH * region.reach)
      .map(({ sample }) => {
        const u = region.toLocal(sample.x);
        return { sample, u, length: norm(u) };
      })
      .filter(({ length }) => length <= RECYCLING_REACH)
      .sort((a, b) => a.length - b.length);
  }

  private fit(region: Ellipsoid, samples: readonly Sample[]): LocalModel | undefined {
    const points = localPoints(region, samples);
    const { values, unit } = relativeValues(samples.map(({ value }) => value));
    const observations = { points, values, trend: 'linear' } as const;
    const spreads = this.logThetas.map((_, i) => standardDeviation(column(points, i)));
    const correlationOf = (logThetas: Float64Array): Correlation => ({
      scales: logThetas.map((logTheta, i) => exp(logTheta / 2) / spreads[i]),
      nugget: NUGGET_SHARE * leastNugget(points.rows),
    });
    const [lower, upper] = this.options.thetaRange.map((theta) =>
      filled(points.columns, log(theta)),
    );
    const width = upper[0] - lower[0];
    this.logThetas = searchCoordinates(
      (logThetas) => deviance(observations, correlationOf(logThetas)),
      this.logThetas,
      { lower, upper, firstStep: width / 4, lastStep: width / 4 },
    );
    const model = KrigingModel.fit(observations, correlationOf(this.logThetas));
    return model && { model, unit };
  }
}

function standardDeviation(values: Float64Array): number {
  const mean = sum(values) / values.length;
  return norm(values.map((value) => value - mean)) / Math.sqrt(values.length - 1);
}
