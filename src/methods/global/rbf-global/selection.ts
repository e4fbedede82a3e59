// Judges bases by leave-one-out cross-validation (sections 3 and 5.7).
import { radialBasis, type RadialBasisName } from '../../../models/rbf/basis.js';
import { RbfSystem } from '../../../models/rbf/system.js';
import { type Matrix, matrixFromRows } from '../../../numerics/matrix.js';
import { indexOfMinimum, sum } from '../../../numerics/vector.js';
import type { Sample } from '../../contract.js';

const CANDIDATES = ['cubic', 'thin-plate', 'multiquadric'] as const;

/** A system whose least pivot is below this has too few digits left to be judged. */
const LEAST_PIVOT = 1e-14;

/** The paper's threshold on the mean relative error over the best fifth of the points. */
const TRUSTED_ERROR = 0.1;

/** Each basis that can be judged, with its errors at the `counted` points, lowest value first. */
function crossValidate(
  points: Matrix,
  values: Float64Array,
  counted: readonly number[],
  shape: number,
): { basis: RadialBasisName; errors: number[] }[] {
  if (counted.length < points.columns + 3) return [];
  const order = [...counted].sort((a, b) => values[a] - values[b]);
  return CANDIDATES.flatMap((basis) => {
    const system = RbfSystem.factor(points, radialBasis(basis, { shape }));
    if (!system || system.smallestPivot < LEAST_PIVOT) return [];
    const residuals = system.leaveOneOut(system.fit(values));
    return { basis, errors: order.map((j) => Math.abs(residuals[j])) };
  });
}

/** The mean of the first `share` of the errors, and of one at least. */
function leadingMean(errors: readonly number[], share: number): number {
  const count = Math.max(1, Math.floor(share * errors.length));
  return sum(errors.slice(0, count)) / count;
}

/** The bases that best predict the lowest 10% and the lowest 70% of the `counted` values. */
export function selectBases(
  points: Matrix,
  values: Float64Array,
  counted: readonly number[],
  shape: number,
): Record<'local' | 'global', RadialBasisName> {
  const judged = crossValidate(points, values, counted, shape);
  const winner = (share: number): RadialBasisName =>
    judged[indexOfMinimum(judged.map(({ errors }) => leadingMean(errors, share)))]?.basis ??
    'cubic';
  return { local: winner(0.1), global: winner(0.7) };
}

/** Whether an interpolant of the samples, distinct and ascending, can be trusted near the best. */
export function assessSurrogate(
  samples: readonly Sample[],
  shape: number,
): { basis: string; relativeError: number | null; trusted: boolean } {
  const points = matrixFromRows(
    samples.map(({ x }) => x),
    samples[0]?.x.length ?? 0,
  );
  const values = Float64Array.from(samples, ({ value }) => value);
  const judged = crossValidate(points, values, [...values.keys()], shape);
  if (judged.length === 0) return { basis: 'cubic', relativeError: null, trusted: false };
  const { basis, errors } =
    judged[indexOfMinimum(judged.map((one) => leadingMean(one.errors, 0.1)))];
  const relativeError = leadingMean(
    errors.map((error, j) => error && error / Math.abs(values[j])),
    0.2,
  );
  return { basis, relativeError, trusted: relativeError <= TRUSTED_ERROR };
}
