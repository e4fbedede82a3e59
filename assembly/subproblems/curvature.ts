import { reserve } from '../memory';
import { multiplyVector } from '../products';
import { at, get, set, zero } from '../shared/access';
import { times, transposedTimes } from '../shared/small-products';

const BLOCK = 24;
const shares = memory.data(8 * BLOCK, 16);

/** The symmetric matrix M + Σ μⱼ yⱼ yⱼᵀ, of which either part may be absent. */
@unmanaged
export class Curvature {
  n: i32;
  /** M, n × n, or 0. */
  matrix: usize;
  /** The number of terms in the sum. */
  count: i32;
  /** The yⱼ, count × n. */
  points: usize;
  /** The μⱼ. */
  weights: usize;

  /** On the scratch stack. */
  static create(n: i32, matrix: usize, count: i32, points: usize, weights: usize): Curvature {
    const curvature = changetype<Curvature>(reserve((i32(offsetof<Curvature>()) + 7) >> 3));
    curvature.n = n;
    curvature.matrix = matrix;
    curvature.count = count;
    curvature.points = points;
    curvature.weights = weights;
    return curvature;
  }

  multiply(vector: usize, product: usize): void {
    const n = this.n;
    if (this.matrix !== 0) multiplyVector(n, n, this.matrix, n, vector, product);
    else zero(product, n);
    addOuterProductsTimes(this.count, n, this.points, this.weights, vector, product);
  }
}

/** product += Σ μⱼ (yⱼᵀ vector) yⱼ. Each block of points is used twice while it is in the cache. */
function addOuterProductsTimes(
  count: i32,
  n: i32,
  points: usize,
  weights: usize,
  vector: usize,
  product: usize,
): void {
  for (let first = 0; first < count; first += BLOCK) {
    const rows = min(BLOCK, count - first);
    const block = at(points, first * n);
    times(rows, n, block, n, vector, shares);
    for (let j = 0; j < rows; j++) set(shares, j, get(shares, j) * get(weights, first + j));
    transposedTimes(rows, n, block, n, shares, product, true);
  }
}
