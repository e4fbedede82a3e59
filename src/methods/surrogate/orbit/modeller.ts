// Algorithm 3: builds each model from the bank, and certifies it as fully linear where it can.
import { growRbf } from '../../../kernels/rbf-system.js';
import { radialBasis } from '../../../models/rbf/basis.js';
import { RbfModel } from '../../../models/rbf/model.js';
import { distance, maxDistance, norm } from '../../../numerics/vector.js';
import type { Problem, Sample, Steps } from '../../contract.js';
import type { SmoothFunction } from '../../shared/minimize-smooth.js';
import { AffineSpan, evaluateFirstPoints, spanFirst } from '../sampling/affine-span.js';
import type { Bank, Neighbour } from '../sampling/bank.js';
import { localPoints, ScaledChart } from '../sampling/chart.js';
import { type Slope, slopeAtCentre } from '../step.js';
import { countPoints, type OrbitOptions } from './options.js';

/** θ3: points this many radii away can certify a model. */
const CERTIFYING_REACH = 10;
/** θ1·θ3: the least pivot of an affinely independent point, in radii. */
const AFFINE_PIVOT = 1e-3 * CERTIFYING_REACH;
/** θ2: the least pivot τ of a further point. */
const RADIAL_PIVOT = 1e-7;

/** f − f(centre), as a function of the chart's coordinates. */
export interface LocalModel {
  readonly chart: ScaledChart;
  readonly value: SmoothFunction;
  readonly atCentre: Slope;
  /** The length of its gradient with respect to x. */
  readonly slope: number;
  readonly isFullyLinear: boolean;
}

export class Modeller {
  constructor(
    private readonly problem: Problem,
    private readonly options: OrbitOptions,
    private readonly bank: Bank,
  ) {}

  open(): Steps<Sample> {
    const chart = new ScaledChart(this.problem.start, 1, this.problem);
    return evaluateFirstPoints(chart, this.bank, AFFINE_PIVOT, CERTIFYING_REACH);
  }

  /** Gives `undefined` where failures or bounds leave too few points at this radius. */
  *build(centre: Sample, radius: number, mustCertify: boolean): Steps<LocalModel | undefined> {
    const { chart, neighbours, span } = this.survey(centre, radius);
    const isFullyLinear = mustCertify || span.missing === 0;
    if (!isFullyLinear) span.extendWithin(neighbours, Infinity);
    if (!(yield* span.complete(chart, this.bank))) return undefined;

    const model = this.interpolate(centre, { chart, neighbours, span });
    const value: SmoothFunction = (y, gradient) => model.value(y, gradient);
    const atCentre = slopeAtCentre(value, chart.box);
    return { chart, value, atCentre, slope: norm(atCentre.gradient) / radius, isFullyLinear };
  }

  /** Step 1.5: evaluates one direction that the near points lack. Tells whether that gained one. */
  *improve(centre: Sample, radius: number): Steps<boolean> {
    const { chart, span } = this.survey(centre, radius);
    const { missing } = span;
    if (missing === 0) return true;
    const samples = yield* this.bank.evaluate(span.newPoints(chart, this.bank, 1));
    return span.extend(samples.filter(({ failed }) => !failed)).missing < missing;
  }

  /** Steps 3.2 and 3.3. The nearest points usually fill the model, so the rest wait until they do not. */
  private interpolate(centre: Sample, { chart, neighbours, span }: Survey): RbfModel {
    const { basis, shape, exponent } = this.options;
    const most = countPoints(this.options, this.problem.dimension);
    for (let offered = 2 * most; ; offered *= 4) {
      const nearest = neighbours.slice(0, offered).map(({ sample }) => sample);
      const samples = spanFirst(centre, span, nearest);
      const { centres, coefficients } = growRbf(
        localPoints(chart, samples),
        Float64Array.from(samples, ({ value }) => value - centre.value),
        radialBasis(basis, { shape, exponent, tail: 'linear' }),
        RADIAL_PIVOT,
        most,
      );
      if (centres.coordinates.columns === most || offered >= neighbours.length)
        return new RbfModel(centres, coefficients);
    }
  }

  /** The points within θ4·Δmax, and the affinely independent ones within θ3·Δ. */
  private survey(centre: Sample, radius: number): Survey {
    const { problem, options } = this;
    const chart = new ScaledChart(centre.x, radius, problem);
    const reach = Math.max(Math.sqrt(problem.dimension), CERTIFYING_REACH) * options.maxRadius;
    const metric = options.region === 'ball' ? distance : maxDistance;
    const neighbours = this.bank.near(centre.x, reach, metric);
    const span = new AffineSpan(chart, centre.x, AFFINE_PIVOT);
    return { chart, neighbours, span: span.extendWithin(neighbours, CERTIFYING_REACH * radius) };
  }
}

interface Survey {
  readonly chart: ScaledChart;
  readonly neighbours: readonly Neighbour[];
  readonly span: AffineSpan;
}
