// A set of directions: the paper's matrix S or T, with its pseudoinverse.
import { multiplyTransposed, multiplyVector } from '../kernels/products.js';
import { decomposeSingular } from '../kernels/svd.js';
import { createMatrix, type Matrix, matrixFromRows, row } from '../numerics/matrix.js';
import { maxNorm, norm, scale } from '../numerics/vector.js';
import { checkRows, invalidOption } from '../validation/values.js';

/** A list of vectors, each as long as x. */
export type Directions = readonly ArrayLike<number>[];

/** Whether directions are independent but too few, a basis, more than a basis, or none of these. */
export type Determinacy = 'underdetermined' | 'determined' | 'overdetermined' | 'nondetermined';

interface Inverse {
  /** (Sᵀ)⁺, n × m. */
  readonly inverse: Matrix;
  readonly rank: number;
  /** The least singular value that counts. */
  readonly least: number;
}

export class DirectionSet {
  /** Δ, the length of the longest direction. */
  readonly radius: number;
  /** (Sᵀ)⁺, n × m. */
  readonly inverse: Matrix;
  /** ‖(Ŝᵀ)⁺‖, for the directions divided by the radius. */
  readonly inverseNorm: number;
  /** Full column rank, and full row rank. */
  readonly isIndependent: boolean;
  readonly spans: boolean;

  constructor(readonly vectors: readonly Float64Array[]) {
    const { inverse, rank, least } = invertAlongAxes(vectors) ?? invert(vectors);
    this.radius = vectors.reduce((most, vector) => Math.max(most, norm(vector)), 0);
    this.inverse = inverse;
    this.inverseNorm = this.radius / least;
    this.isIndependent = rank === vectors.length;
    this.spans = rank === vectors[0].length;
  }

  /** The shortest vector whose products with the directions best match these. */
  solve(products: ArrayLike<number>): Float64Array {
    return multiplyVector(this.inverse, Float64Array.from(products));
  }
}

/** Of one set, or of the sets Tᵢ together. */
export function determinacyOf(sets: readonly DirectionSet[]): Determinacy {
  const span = sets.every(({ spans }) => spans);
  if (sets.every(({ isIndependent }) => isIndependent))
    return span ? 'determined' : 'underdetermined';
  return span ? 'overdetermined' : 'nondetermined';
}

export function checkDirections(name: string, value: unknown, dimension?: number): Float64Array[] {
  const vectors = checkRows(name, value, dimension).map((vector) => Float64Array.from(vector));
  if (vectors.some((vector) => maxNorm(vector) > 0)) return vectors;
  throw invalidOption(`${name} has no direction that is not zero. Give at least one.`);
}

/** Steps along distinct axes are inverted exactly, however unlike their sizes. */
function invertAlongAxes(vectors: readonly Float64Array[]): Inverse | undefined {
  const inverse = createMatrix(vectors[0].length, vectors.length);
  const axes = new Set<number>();
  let least = Infinity;
  for (const [j, vector] of vectors.entries()) {
    const axis = vector.findIndex((entry) => entry !== 0);
    if (axis < 0 || axes.has(axis) || maxNorm(vector.subarray(axis + 1)) > 0) return undefined;
    axes.add(axis);
    row(inverse, axis)[j] = 1 / vector[axis];
    least = Math.min(least, Math.abs(vector[axis]));
  }
  return { inverse, rank: vectors.length, least };
}

function invert(vectors: readonly Float64Array[]): Inverse {
  const { values, left, right } = decomposeSingular(matrixFromRows(vectors));
  const cutoff = Math.max(vectors.length, vectors[0].length) * Number.EPSILON * values[0];
  const rank = values.filter((value) => value > cutoff).length;
  values.forEach((value, i) => scale(row(left, i), i < rank ? 1 / value : 0, row(left, i)));
  return { inverse: multiplyTransposed(right, left), rank, least: values[rank - 1] };
}
