// Gaussian processes. `covariance` is an address that the first kernel sets up.
import { factorCholesky } from './cholesky';
import { reserve, reserveZeros } from './memory';
import { Covariance, COVARIANCE_HEADER, RATES } from './process/covariance';
import { addProduct, transpose, weightedGram } from './products';
import { addColumnSquares } from './rbf/system';
import { at, get, set, zero } from './shared/access';
import { dot } from './shared/vector';
import { solveTriangularMany } from './triangular';

/** Columns of L⁻¹ are found this many at a time, so that its zeros cost little. */
const BLOCK = 32;

export function describeCovariance(
  count: i32,
  dimension: i32,
  points: usize,
  unordered: usize,
  parameters: usize,
): usize {
  const covariance = changetype<Covariance>(reserve(COVARIANCE_HEADER));
  covariance.count = count;
  covariance.dimension = dimension;
  covariance.points = points;
  covariance.unordered = unordered;
  covariance.parameters = parameters;
  covariance.layOut();
  return changetype<usize>(covariance);
}

/** Writes L, where L·Lᵀ = K + diag(noise). Returns whether that is positive definite. */
export function factorCovariance(address: usize, noise: usize, lower: usize): bool {
  const covariance = changetype<Covariance>(address);
  const count = covariance.count;
  for (let j = 0; j < count; j++) {
    const row = at(lower, j * count);
    covariance.row(covariance.point(j), j + 1, row);
    set(row, j, get(row, j) + get(noise, j));
  }
  return factorCholesky(count, lower, count) < 0;
}

/**
 * The derivatives of ½·outputs·ln det K + ½·Σ aᵀK·a, with each column a of `weights` standing for
 * K⁻¹·y. `slopes` receives those in the parameters, and then that in a noise common to all points.
 * Leaves its scratch memory reserved, like the next kernel.
 */
export function likelihoodSlopes(
  address: usize,
  lower: usize,
  outputs: i32,
  weights: usize,
  slopes: usize,
): void {
  const covariance = changetype<Covariance>(address);
  const count = covariance.count;
  const root = reserveZeros(count * count);
  const inverse = reserve(count * count);
  for (let j = 0; j < count; j++) set(root, j * (count + 1), 1);
  for (let j = 0; j < count; j += BLOCK) {
    const corner = j * (count + 1);
    const size = count - j;
    const triangle = at(lower, corner);
    const block = at(root, corner);
    solveTriangularMany(size, min(BLOCK, size), triangle, count, false, false, false, block, count);
  }
  weightedGram(count, count, root, count, 0, inverse);
  const noise = RATES + covariance.dimension;
  zero(slopes, noise + 1);
  for (let j = 0; j < count; j++) {
    for (let k = 0; k <= j; k++) {
      const explained = dot(outputs, at(weights, j * outputs), at(weights, k * outputs));
      const weight = (outputs * get(inverse, j * count + k) - explained) / (j === k ? 2 : 1);
      covariance.between(covariance.point(j), covariance.point(k), weight, slopes);
      if (j === k) set(slopes, noise, get(slopes, noise) + weight);
    }
  }
}

/** The means (size × outputs) and variances at `size` points, where `whitened` is L⁻¹·values. */
export function predictProcess(
  address: usize,
  lower: usize,
  outputs: i32,
  whitened: usize,
  size: i32,
  points: usize,
  means: usize,
  variances: usize,
): void {
  const covariance = changetype<Covariance>(address);
  const count = covariance.count;
  const rows = reserve(size * count);
  const solved = reserve(count * size);
  for (let j = 0; j < size; j++) {
    const x = at(points, j * covariance.dimension);
    covariance.row(x, count, at(rows, j * count));
    set(variances, j, covariance.between(x, x));
  }
  transpose(size, count, rows, count, solved, size);
  solveTriangularMany(count, size, lower, count, false, false, false, solved, size);
  addColumnSquares(count, size, -1, solved, variances);
  zero(means, size * outputs);
  addProduct(size, outputs, count, 1, solved, 1, size, whitened, outputs, 1, means, outputs);
}
