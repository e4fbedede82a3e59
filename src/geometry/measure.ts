import {
  conditioningOf,
  type ErrorBounds,
  highestPeak,
  interpolationErrorBounds,
  lagrangePolynomials,
  reducedInverseNorm,
} from '../models/geometry/poisedness.js';
import { isInRegion } from '../models/geometry/region.js';
import { basisMatrix } from '../models/quadratic/basis.js';
import { checkArgument, invalidArgument } from '../validation/arguments.js';
import { readOptions } from '../validation/option-reader.js';
import { checkNumber, invalidOption } from '../validation/values.js';
import {
  checkPoints,
  degreeOf,
  type Points,
  readUnitSet,
  type RegionOptions,
  type UnitSet,
} from './sample-set.js';

export interface Poisedness {
  readonly degree: 1 | 2;
  readonly radius: number;
  /** Λ: the greatest magnitude of a Lagrange polynomial on the region. Infinite if not poised. */
  readonly lambda: number;
  /** Whose polynomial that is, and where it peaks. Absent if the set is not poised. */
  readonly worst?: { readonly index: number; readonly x: number[] };
  /** ‖M⁻¹‖ and the condition number of M, the natural basis at the points in the unit ball. */
  readonly inverseNorm: number;
  readonly condition: number;
}

export interface ErrorBoundOptions {
  /** Of the ball about the first point, which must hold the others. Default: the least such. */
  readonly radius?: number;
  /** The measure of the set that the bounds use. The default, `'inverseNorm'`, is the sharpest. */
  readonly measure?: 'inverseNorm' | 'condition' | 'lambda';
}

/** How well a set determines a linear function or a quadratic on a region. */
export function poisedness(points: Points, options: RegionOptions = {}): Poisedness {
  const checked = checkPoints(points);
  return measureSet(readOptions(options, '', (read) => readUnitSet(checked, read)));
}

/**
 * Bounds on the interpolant's error throughout the ball. `lipschitz` is the Lipschitz constant of
 * the function's gradient for a linear set, and of its Hessian for a quadratic one.
 */
export function errorBounds(
  points: Points,
  lipschitz: number,
  options: ErrorBoundOptions = {},
): ErrorBounds {
  const checked = checkPoints(points);
  checkArgument(() => checkNumber('lipschitz', lipschitz, { min: 0 }));
  const { radius, measure } = readOptions(options, '', (read) => ({
    radius: read.number('radius', { above: 0 }),
    measure: read.choice('measure', ['inverseNorm', 'condition', 'lambda']) ?? 'inverseNorm',
  }));
  const set = readOptions({ radius }, '', (read) => readUnitSet(checked, read));
  const outside = set.points.findIndex((z) => !isInRegion(z, set.region));
  if (outside >= 0)
    throw invalidOption(
      `points[${outside}] lies beyond the radius, ${radius}. Enlarge the radius.`,
    );
  const count = checked.length;
  return interpolationErrorBounds(
    lowDegreeOf(checked),
    count,
    set.radius,
    normBound(set, measure),
    lipschitz,
  );
}

/** Sections 4.3 and 4.4: what each measure says of the norm in Theorems 4.1 and 4.2. */
function normBound(set: UnitSet, measure: ErrorBoundOptions['measure']): number {
  if (measure === 'inverseNorm') return reducedInverseNorm(set.points, set.region);
  const { degree, condition, lambda } = measureSet(set);
  if (measure === 'condition') return condition;
  // Theorem 3.3 is for the Euclidean norm of the Lagrange values, which is at most √p₁·Λ.
  const root = Math.sqrt(set.points.length);
  return (degree === 1 ? 1 : 4 * root) * root * lambda;
}

function measureSet({ points, region, radius, toUser }: UnitSet): Poisedness {
  const degree = lowDegreeOf(points);
  const conditioning = conditioningOf(basisMatrix(points, region, points.length));
  const polynomials = conditioning.inverseNorm < Infinity && lagrangePolynomials(points, region);
  if (!polynomials) return { degree, radius, lambda: Infinity, ...conditioning };
  const { magnitude, index, x } = highestPeak(polynomials, region);
  return { degree, radius, lambda: magnitude, worst: { index, x: toUser(x) }, ...conditioning };
}

function lowDegreeOf(points: readonly Float64Array[]): 1 | 2 {
  const degree = degreeOf(points);
  if (degree === 1 || degree === 2) return degree;
  throw invalidArgument(
    `${points.length} points make a set of degree ${degree}, and only degrees 1 and 2 can be measured. Use repairSet to choose among them.`,
  );
}
