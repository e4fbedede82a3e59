// The generalized simplex Hessian and its centered form (Definitions 3.1 and 3.2), given S and Tᵢ.
import { multiply, multiplyTransposedVector } from '../kernels/products.js';
import { type Matrix, matrixFromRows } from '../numerics/matrix.js';
import { dot } from '../numerics/vector.js';
import type { DirectionSet } from './directions.js';
import type { Stencil } from './stencil.js';

export interface Scheme {
  readonly first: DirectionSet;
  /** Tᵢ for each direction of `first`. A shared T is the same object throughout. */
  readonly second: readonly DirectionSet[];
  readonly centered: boolean;
}

/** Entry [i][j] estimates sᵢᵀ·H·tᵢⱼ. */
type Curvatures = readonly (readonly number[])[];

/** Adds the points of a Hessian to the stencil. Returns the second differences of Lemma 3.5. */
export function secondDifferences(
  stencil: Stencil,
  { first, second, centered }: Scheme,
): (values: Float64Array) => Curvatures {
  const signs = centered ? [1, -1] : [1];
  const corners = first.vectors.map((s, i) =>
    second[i].vectors.map((t) =>
      signs.map((sign) => [
        stencil.indexOf(sign, s),
        stencil.indexOf(sign, t),
        stencil.indexOf(sign, s, t),
      ]),
    ),
  );
  return (values) => {
    const difference = ([s, t, both]: number[]): number =>
      values[both] - values[s] - (values[t] - values[0]);
    return corners.map((ofDirection) =>
      ofDirection.map(
        (sides) => sides.reduce((sum, side) => sum + difference(side), 0) / signs.length,
      ),
    );
  };
}

/** (3.1) */
export function assemble({ first, second }: Scheme, curvatures: Curvatures): Matrix {
  return multiply(first.inverse, matrixFromRows(curvatures.map((row, i) => second[i].solve(row))));
}

/** The partial Hessian Proj H, which is what the scheme estimates. */
export function project(scheme: Scheme, hessian: Matrix): Matrix {
  const curvatures = scheme.first.vectors.map((s, i) => {
    const product = multiplyTransposedVector(hessian, s);
    return scheme.second[i].vectors.map((t) => dot(product, t));
  });
  return assemble(scheme, curvatures);
}

/** Theorems 4.2 and 4.3, for a Lipschitz constant of 1. Undefined in the cases that they leave open. */
export function unitErrorBound({ first, second, centered }: Scheme): number | undefined {
  const isShared = second.every((set) => set === second[0]);
  if (!isShared && !first.isIndependent && !second.every(({ spans }) => spans)) return undefined;
  const greatest = (measure: (set: DirectionSet) => number): number =>
    Math.max(...second.map(measure));
  const radii = [first, ...second].map(({ radius }) => radius);
  const radius = Math.max(...radii);
  const ratio = radius / Math.min(...radii);
  const spread = Math.sqrt(first.vectors.length) * ratio;
  return (
    (centered ? 2 * radius * radius : 4 * radius) *
    (isShared ? spread : spread * spread) *
    Math.sqrt(greatest(({ vectors }) => vectors.length)) *
    first.inverseNorm *
    greatest(({ inverseNorm }) => inverseNorm)
  );
}
