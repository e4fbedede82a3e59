// The radial functions, each with the sign that makes it conditionally positive definite.
import { transpose } from '../../kernels/products.js';
import { type Centres, type RadialBasis, radialMatrix } from '../../kernels/rbf.js';
import type { Matrix } from '../../numerics/matrix.js';

export { type RadialBasis, tailTerms } from '../../kernels/rbf.js';

export const RADIAL_BASES = [
  'linear',
  'cubic',
  'thin-plate',
  'multiquadric',
  'inverse-multiquadric',
  'gaussian',
] as const;

export type RadialBasisName = (typeof RADIAL_BASES)[number];

export interface BasisSettings {
  /** The length γ of the multiquadrics and the Gaussian. Default 1. */
  readonly shape?: number;
  /**
   * β in r^β for 'cubic' (2 < β < 4, default 3), in ∓(γ² + r²)^β for 'multiquadric' (0 < β < 2 but
   * not 1, default ½), and in (γ² + r²)^−β for 'inverse-multiquadric' (β > 0, default ½).
   */
  readonly exponent?: number;
  /** Default: the least that makes the system solvable. */
  readonly tail?: RadialBasis['tail'];
}

export function radialBasis(
  name: RadialBasisName,
  { shape = 1, exponent, tail }: BasisSettings = {},
): RadialBasis {
  const power = (p: number, offset: number): RadialBasis => ({
    family: 'power',
    exponent: p,
    shape: offset,
    tail: tail ?? (p > 1 ? 'linear' : p > 0 ? 'constant' : 'none'),
  });
  switch (name) {
    case 'linear':
      return power(0.5, 0);
    case 'cubic':
      return power((exponent ?? 3) / 2, 0);
    case 'multiquadric':
      return power(exponent ?? 0.5, shape);
    case 'inverse-multiquadric':
      return power(-(exponent ?? 0.5), shape);
    case 'thin-plate':
      return { family: name, exponent: 0, shape, tail: tail ?? 'linear' };
    case 'gaussian':
      return { family: name, exponent: 0, shape, tail: tail ?? 'none' };
  }
}

/** Places a basis at the rows of `points`, which it copies. */
export function placeBasis(basis: RadialBasis, points: Matrix): Centres {
  return { basis, coordinates: transpose(points) };
}

/** Entry (i, j) is φ of the distance from row i of `a` to row j of `b`. */
export function basisMatrix(basis: RadialBasis, a: Matrix, b: Matrix): Matrix {
  return radialMatrix(placeBasis(basis, b), a);
}
