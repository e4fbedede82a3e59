// Algorithm 2: a fully linear model of f_high, made of the cheap models and their errors.
import { addScaled, maxDistance, norm, scale, squaredDistance } from '../../../numerics/vector.js';
import type { Problem, Sample, Steps } from '../../contract.js';
import type { SmoothFunction } from '../../shared/minimize-smooth.js';
import { AffineSpan, evaluateFirstPoints, spanFirst } from '../sampling/affine-span.js';
import type { Bank, Neighbour } from '../sampling/bank.js';
import { localPoints, relativeValues, ScaledChart } from '../sampling/chart.js';
import { type Slope, slopeAtCentre } from '../step.js';
import { calibrate } from './calibration.js';
import { CheapModel } from './cheap-model.js';
import { type Estimate, fuse } from './fusion.js';
import type { MultifidelityOptions } from './options.js';

/** θ3 and θ4: points are used from this many radii away. */
const REACH = 10;
/** θ1: the least pivot of an affinely independent point, in radii. */
const AFFINE_PIVOT = 1e-3;
const DEFAULT_POINTS = 50;

/** f_high − f_high(centre), as a function of the chart's coordinates. */
export interface LocalModel {
  readonly chart: ScaledChart;
  readonly value: SmoothFunction;
  readonly atCentre: Slope;
  /** The length of its gradient with respect to x. */
  readonly slope: number;
  /** The most that f_high changes per squared distance, among the points that certify the model. */
  readonly curvature: number;
}

interface Calibrated extends Estimate {
  readonly isLinear: boolean;
  /** Whether it interpolates the centre and n points round it. */
  readonly isFullyLinear: boolean;
}

export class Modeller {
  readonly cheapModels: readonly CheapModel[];
  /** Stands in where the cheap models fail, so that the errors are f_high itself. */
  private readonly zero: CheapModel;

  constructor(
    private readonly problem: Problem,
    private readonly options: MultifidelityOptions,
    private readonly bank: Bank,
  ) {
    this.cheapModels = problem.lowFidelity.map(
      (model, j) => new CheapModel(model, problem, options.schedule?.[j] ?? 1),
    );
    this.zero = new CheapModel(() => 0, problem, 1);
  }

  open(): Steps<Sample> {
    const chart = new ScaledChart(this.problem.start, 1, this.problem);
    return evaluateFirstPoints(chart, this.bank, AFFINE_PIVOT, REACH);
  }

  /** Gives `undefined` where failures or bounds leave too few points at this radius. */
  *build(centre: Sample, radius: number): Steps<LocalModel | undefined> {
    const chart = new ScaledChart(centre.x, radius, this.problem);
    const near = (): Neighbour[] => this.bank.near(centre.x, REACH * radius, maxDistance);
    // Taking the nearest first does the work of steps 2c and 2d in one pass.
    const span = new AffineSpan(chart, centre.x, AFFINE_PIVOT).extendWithin(near(), Infinity);
    if (!(yield* span.complete(chart, this.bank))) return undefined;

    const neighbours = near();
    const calibrated = (cheap: CheapModel): Calibrated[] =>
      this.calibrate(cheap, centre, chart, neighbours);
    const estimates = this.cheapModels.flatMap(calibrated);
    if (!estimates.some(({ isFullyLinear }) => isFullyLinear))
      estimates.push(...calibrated(this.zero));
    const value = fuse(comparable(estimates));
    const atCentre = slopeAtCentre(value, chart.box);
    const curvature = Math.max(
      ...span.members.map(
        ({ x, value }) => (2 * Math.abs(value - centre.value)) / squaredDistance(x, centre.x),
      ),
    );
    return { chart, value, atCentre, slope: norm(atCentre.gradient) / radius, curvature };
  }

  /** A cheap model plus its error at the neighbours that are its own. Empty if those are too few. */
  private calibrate(
    cheap: CheapModel,
    centre: Sample,
    chart: ScaledChart,
    neighbours: readonly Neighbour[],
  ): Calibrated[] {
    const own = neighbours
      .filter(
        ({ sample, index }) => index % cheap.period === 0 && Number.isFinite(cheap.errorAt(sample)),
      )
      .map(({ sample }) => sample);
    if (own.length === 0) return [];
    const span = new AffineSpan(chart, own[0].x, AFFINE_PIVOT).extend(own);
    if (span.missing > 0) return [];

    const samples = spanFirst(own[0], span, own);
    const { values, unit } = relativeValues(samples.map((sample) => cheap.errorAt(sample)));
    const { dimension } = this.problem;
    const error = calibrate(
      localPoints(chart, samples),
      values,
      this.options.lengths.map((length) => length / chart.radius),
      this.options.maxPoints ?? Math.max(DEFAULT_POINTS, 2 * dimension + 1),
    );
    if (!error) return [];
    cheap.length = error.length * chart.radius;

    const offset = cheap.errorAt(own[0]) - centre.value;
    const cheapSlope = new Float64Array(dimension);
    const mean: SmoothFunction = (y, gradient) => {
      const rough = cheap.value(chart.toPoint(y), gradient && cheapSlope);
      const correction = error.model.value(y, gradient);
      if (gradient) addScaled(scale(gradient, unit), chart.radius, cheapSlope, gradient);
      return rough + offset + unit * correction;
    };
    return [
      {
        mean,
        processVariance: Math.max(unit * unit * error.model.processVariance, Number.MIN_VALUE),
        relativeVariance: (y, gradient) => error.model.relativeVariance(y, gradient),
        isLinear: error.isLinear,
        isFullyLinear: maxDistance(own[0].x, centre.x) === 0,
      },
    ];
  }
}

/** A linear error model has no variance to weigh it by. It is dropped, unless convergence needs it. */
function comparable(estimates: readonly Calibrated[]): Estimate[] {
  const curved = estimates.filter(({ isLinear }) => !isLinear);
  if (curved.some(({ isFullyLinear }) => isFullyLinear)) return curved;
  return estimates
    .filter(({ isFullyLinear }) => isFullyLinear)
    .map(({ mean }) => ({
      mean,
      processVariance: 1,
      relativeVariance: constantOne,
    }));
}

function constantOne(_: Float64Array, gradient?: Float64Array): number {
  gradient?.fill(0);
  return 1;
}
