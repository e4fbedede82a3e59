// Makes a well-poised set for linear or quadratic interpolation, and keeps what points it can.
import { invertLu, factorLu } from '../../kernels/lu.js';
import { multiply, multiplyTransposedVector, updateRankOne } from '../../kernels/products.js';
import { column, type Matrix, matrixFromRows } from '../../numerics/matrix.js';
import { indexOfMaximum } from '../../numerics/vector.js';
import { countTerms, fromCoefficients, naturalBasis, toUnitBall } from '../quadratic/basis.js';
import {
  elimination,
  orthogonalization,
  type Pivoting,
  selectByPivoting,
  type Selection,
} from './pivoting.js';
import { highestPeak } from './poisedness.js';
import { isInRegion, maximizeByEnumeration, maximizeMagnitude, type Region } from './region.js';

export interface RepairOptions {
  /** Default 2. */
  readonly degree?: 1 | 2 | undefined;
  /** Default 'lu'. */
  readonly method?: 'lu' | 'qr' | 'lagrange' | undefined;
  /** The least pivot ξ that keeps a point: below ¼, or below 1 for degree 1. Default 0.1. */
  readonly threshold?: number | undefined;
  /** For 'lagrange': how large a polynomial may be before its point moves. Above 1; default 10. */
  readonly lambda?: number | undefined;
  /** For 'qr': tries every vector of a basis of the null space, not just one. */
  readonly wholeNullSpace?: boolean | undefined;
  /** For 'lu' and 'qr': takes new points from the enumeration of Lemma 3.4. */
  readonly enumerate?: boolean | undefined;
}

/** The pivot that 'lagrange' asks of the set it starts from, which need only be nonsingular. */
const NONSINGULAR = 1e-8;

/** A spare point enters if it multiplies |det M| by more than this. */
const WORTH_EXCHANGING = 1.01;

/**
 * `candidates[0]` is the region's center, and is kept. The others may be any number, and those
 * outside the region are passed over. New points lie in the region.
 */
export function repairSet(
  candidates: readonly Float64Array[],
  region: Region,
  options: RepairOptions = {},
): Selection {
  const { degree = 2, method = 'lu', threshold = 0.1, wholeNullSpace = false } = options;
  const size = countTerms(region.center.length, degree);
  const maximize = options.enumerate ? maximizeByEnumeration : maximizeMagnitude;
  const pivoting: Pivoting = {
    basis: (x) => naturalBasis(toUnitBall(x, region), new Float64Array(size)),
    candidates,
    weights: candidates.map((x) => Number(isInRegion(x, region))),
    threshold: method === 'lagrange' ? NONSINGULAR : threshold,
    maximize: (coefficients) => maximize(fromCoefficients(coefficients, region), region).x,
    factorization: method === 'qr' ? () => orthogonalization(size, wholeNullSpace) : elimination,
  };
  const selection = selectByPivoting(pivoting);
  return method === 'lagrange'
    ? improveByLagrange(selection, pivoting, region, options.lambda ?? 10)
    : selection;
}

/**
 * Powell's rule: replacing point i by x multiplies det M by ℓᵢ(x), so the point with the greatest
 * polynomial moves to where that peaks. Spare candidates are tried first, as they cost nothing.
 */
function improveByLagrange(
  start: Selection,
  { basis, candidates }: Pivoting,
  region: Region,
  lambda: number,
): Selection {
  const points = [...start.points];
  const sources = [...start.sources];
  const size = points.length;
  const factor = (): ReturnType<typeof factorLu> => factorLu(matrixFromRows(points.map(basis)));
  const lu = factor();
  if (lu.singular) return start;
  // Column i holds the coefficients of ℓᵢ.
  const inverse = invertLu(lu);
  const usable = candidates.flatMap((x, i) => (isInRegion(x, region) ? [i] : []));

  const replace = (index: number, x: Float64Array, source: number): void => {
    exchange(inverse, index, basis(x));
    points[index] = x;
    sources[index] = source;
  };
  const takeSpare = (): boolean => {
    const spare = usable.filter((i) => !sources.includes(i));
    const terms = spare.map((i) => basis(candidates[i]));
    const { data } = multiply(matrixFromRows(terms, size), inverse);
    const gains = data.map((value, k) => (k % size === 0 ? 0 : Math.abs(value)));
    const best = indexOfMaximum(gains);
    const source = spare[Math.floor(best / size)];
    if (gains[best] > WORTH_EXCHANGING) replace(best % size, candidates[source], source);
    return gains[best] > WORTH_EXCHANGING;
  };
  const moveWorst = (): boolean => {
    const movable = points.slice(1).map((_, i) => fromCoefficients(column(inverse, i + 1), region));
    const { index, x, magnitude } = highestPeak(movable, region);
    if (magnitude > lambda) replace(index + 1, x, -1);
    return magnitude > lambda;
  };

  // Each move raises |det M|, which is bounded. The cap is for a target barely above 1.
  for (let moves = 0; moves < 50 * size; moves++) if (!takeSpare() && !moveWorst()) break;
  const { data } = factor().factors;
  return { points, sources, pivots: points.map((_, i) => Math.abs(data[i * size + i])) };
}

/** Updates M⁻¹ when row `index` of M becomes `terms`. */
function exchange(inverse: Matrix, index: number, terms: Float64Array): void {
  const values = multiplyTransposedVector(inverse, terms);
  const pivot = values[index];
  values[index] -= 1;
  updateRankOne(inverse, -1 / pivot, column(inverse, index), values);
}
