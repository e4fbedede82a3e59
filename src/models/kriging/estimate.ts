// The correlation of greatest likelihood, for data that is scaled to [−1, 1].
import { exp, log } from '../../kernels/elementary.js';
import { Random } from '../../kernels/random.js';
import { matrixFromRows, row } from '../../numerics/matrix.js';
import { filled, indexOfMinimum } from '../../numerics/vector.js';
import { leastNugget } from '../rbf/system.js';
import { searchCoordinates } from './coordinate-search.js';
import { type Correlation, deviance, type Observations } from './model.js';

/** The search takes hundreds of factorizations, so it uses no more points than this. */
const MOST_POINTS = 400;
/** The logarithms of the scales, and of the ratio of the noise's deviation to the process's. */
const [LEAST_SCALE, MOST_SCALE, LEAST_NOISE, MOST_NOISE] = [-7, 5, -12, 3];
/** The likelihood is flat at both extremes, so the search starts from the best of these. */
const FIRST_SCALES = [0, -1, 1, -2, 2, -3, 3];
const FIRST_NOISES = [-2, -4];

export function estimateCorrelation(observations: Observations, isNoisy: boolean): Correlation {
  const { rows, columns } = observations.points;
  const subset = rows > MOST_POINTS ? randomSubset(observations) : observations;
  const correlationOf = (logarithms: Float64Array): Correlation => ({
    scales: logarithms.subarray(0, columns).map(exp),
    nugget: leastNugget(rows) + (isNoisy ? exp(2 * logarithms[columns]) : 0),
  });
  const devianceOf = (logarithms: Float64Array): number =>
    deviance(subset, correlationOf(logarithms));
  const parameters = (scale: number, noise: number): Float64Array =>
    filled(columns + Number(isNoisy), scale).fill(noise, columns);

  const starts = (isNoisy ? FIRST_NOISES : [0]).flatMap((noise) =>
    FIRST_SCALES.map((scale) => parameters(scale - log(columns) / 2, noise)),
  );
  const best = searchCoordinates(devianceOf, starts[indexOfMinimum(starts.map(devianceOf))], {
    lower: parameters(LEAST_SCALE, LEAST_NOISE),
    upper: parameters(MOST_SCALE, MOST_NOISE),
    firstStep: 1,
    lastStep: 1 / 8,
  });
  return correlationOf(best);
}

function randomSubset({ points, values, trend }: Observations): Observations {
  const chosen = new Random(points.rows).permutation(points.rows).slice(0, MOST_POINTS);
  return {
    points: matrixFromRows(chosen.map((i) => row(points, i))),
    values: Float64Array.from(chosen, (i) => values[i]),
    trend,
  };
}
