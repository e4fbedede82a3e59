// Steps 3 to 6 of Algorithm 2: an interpolant of one cheap model's error, with the likeliest length.
import { growRbf } from '../../../kernels/rbf-system.js';
import {
  type Correlation,
  deviance,
  KrigingModel,
  type Observations,
} from '../../../models/kriging/model.js';
import { radialBasis } from '../../../models/rbf/basis.js';
import { type Matrix, matrixFromRows, row } from '../../../numerics/matrix.js';
import { filled, indexOfMinimum } from '../../../numerics/vector.js';

/** θ2: the least pivot τ of a further point. */
const RADIAL_PIVOT = 1e-4;

export interface ErrorModel {
  readonly model: KrigingModel;
  readonly length: number;
  /** With n + 1 points it is linear, and says nothing of its variance. */
  readonly isLinear: boolean;
}

/** The first n + 1 points must be affinely independent. Each length chooses its own further points. */
export function calibrate(
  points: Matrix,
  errors: Float64Array,
  lengths: readonly number[],
  maxPoints: number,
): ErrorModel | undefined {
  // The longest comes first, so that it wins a tie.
  const candidates = [...lengths]
    .sort((a, b) => b - a)
    .map((length) => {
      const basis = radialBasis('gaussian', { shape: length, tail: 'linear' });
      const { pivots } = growRbf(points, errors, basis, RADIAL_PIVOT, maxPoints);
      const chosen = [...pivots.keys()].filter((i) => pivots[i] > 0);
      const observations: Observations = {
        points: matrixFromRows(chosen.map((i) => row(points, i))),
        values: Float64Array.from(chosen, (i) => errors[i]),
        trend: 'linear',
      };
      const correlation: Correlation = { scales: filled(points.columns, 1 / length), nugget: 0 };
      return { length, observations, correlation, isLinear: chosen.length === points.columns + 1 };
    });
  const deviances = candidates.map(({ observations, correlation, isLinear }) =>
    isLinear || candidates.length === 1 ? Infinity : deviance(observations, correlation),
  );
  const { length, observations, correlation, isLinear } = candidates[indexOfMinimum(deviances)];
  const model = KrigingModel.fit(observations, correlation);
  return model && { model, length, isLinear };
}
