// The four models of section 5, in the ball about the iterate that holds the samples.
import { countTerms, enclosingBall } from '../../../models/quadratic/basis.js';
import { fitInterpolation, fitLeastSquares } from '../../../models/quadratic/fit.js';
import type { Quadratic } from '../../../models/quadratic/quadratic.js';
import { fitSupportVectors, MAX_PENALTY } from '../../../models/svr/support-vectors.js';
import { maxNorm } from '../../../numerics/vector.js';
import type { Sample } from '../../contract.js';
import type { SvrOptions } from './options.js';

/** c₁ and c₂: the tube and the slacks may each be this times δ². */
const ACCURACY = 1e-2;
const PENALTY_GROWTH = 10;
/** A slack this small beside the values is rounding error. */
const ROUNDING = 1e-10;

export class Modeller {
  /** C. With safeguards it grows until the slacks are small enough. */
  private penalty: number;

  constructor(
    private readonly options: SvrOptions,
    private readonly valueScale: number,
  ) {
    this.penalty = options.penalty * valueScale;
  }

  /** A model of f less its value at the center. `noise` is the least ε. */
  fit(samples: readonly Sample[], center: Sample, sampleRadius: number, noise: number): Quadratic {
    const { degree, safeguards, model: kind } = this.options;
    const points = samples.map(({ x }) => x);
    const values = Float64Array.from(samples, ({ value }) => value - center.value);
    const ball = enclosingBall(points, center.x);
    if (kind === 'interpolation') {
      const terms = countTerms(center.x.length, degree);
      const exact = points.length === terms && fitInterpolation(points, values, ball);
      return exact || fitLeastSquares(points, values, ball, { terms });
    }

    const size = maxNorm(values);
    const allowed = safeguards ? ACCURACY * sampleRadius * sampleRadius * this.valueScale : 0;
    const epsilon = Math.max(allowed, noise);
    for (;;) {
      const { penalty } = this;
      const { model, slack } = fitSupportVectors(points, values, ball, {
        degree,
        epsilon,
        penalty,
      });
      if (!safeguards || slack <= epsilon + ROUNDING * size || !(penalty < MAX_PENALTY * size))
        return model;
      this.penalty = PENALTY_GROWTH * Math.max(penalty, size);
    }
  }
}
