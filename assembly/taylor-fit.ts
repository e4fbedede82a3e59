// The fit behind the default solver: a gradient with no prior, plus a kernel in t = aᵀb whose terms
// stand for the second, third and fourth orders of a Taylor series about the origin.
import { factorCholesky } from './cholesky';
import { markScratch, releaseScratch, reserve } from './memory';
import { addProduct, transpose, weightedGram } from './products';
import { at, copy, get, set, zero } from './shared/access';
import { axpy, dot, getPair, multiplyAdd, scale, scaleInto, setPair } from './shared/vector';
import { solveTriangularMany } from './triangular';

/** The fit is the same for any weight on t, since λ ⟂ Z. A positive one keeps both factors sound. */
const LINEAR: f64 = 0.01;
const NUGGET: f64 = 1e-14;
const BAND = 16;

/** Row i of `local` = inverse · (row i of `points` − centre), with its squared length. */
export function localCoordinates(
  count: i32,
  size: i32,
  localSize: i32,
  points: usize,
  centre: usize,
  inverse: usize,
  local: usize,
  lengths: usize,
): void {
  for (let i = 0; i < count; i++) axpy(size, -1, centre, at(points, i * size));
  zero(local, count * localSize);
  addProduct(count, localSize, size, 1, points, size, 1, inverse, 1, size, local, localSize);
  for (let i = 0; i < count; i++) {
    const row = at(local, i * localSize);
    set(lengths, i, dot(localSize, row, row));
  }
}

/** Row i of `selected` = factor · row indices[i] of `rows`. */
export function gatherRows(
  count: i32,
  size: i32,
  indices: usize,
  factor: f64,
  rows: usize,
  selected: usize,
): void {
  for (let i = 0; i < count; i++) {
    const index = load<i32>(indices + 4 * i);
    scaleInto(size, factor, at(rows, index * size), at(selected, i * size));
  }
}

/** forms[i] = zᵀHz, for row i of `points`. */
export function rowForms(count: i32, size: i32, points: usize, hessian: usize, forms: usize): void {
  const mark = markScratch();
  const bent = reserve(count * size);
  zero(bent, count * size);
  addProduct(count, size, size, 1, points, size, 1, hessian, size, 1, bent, size);
  for (let i = 0; i < count; i++)
    set(forms, i, dot(size, at(bent, i * size), at(points, i * size)));
  releaseScratch(mark);
}

function kernel(t: f64, constant: f64, cubic: f64, quartic: f64): f64 {
  return constant + t * (LINEAR + t * (1 + t * (cubic + t * quartic)));
}

/** The lower triangle of the kernel matrix, scaled to a unit diagonal. */
function fillKernel(
  count: i32,
  size: i32,
  z: usize,
  scales: usize,
  constant: f64,
  cubic: f64,
  quartic: f64,
  nugget: f64,
  k: usize,
): void {
  zero(k, count * count);
  for (let top = 0; top < count; top += BAND) {
    const end = min(count, top + BAND);
    addProduct(
      end - top,
      end,
      size,
      1,
      at(z, top * size),
      size,
      1,
      at(z, count * size),
      count,
      1,
      at(k, top * count),
      count,
    );
  }
  for (let i = 0; i < count; i++) {
    const row = at(k, i * count);
    const rowScale = get(scales, i);
    let j = 0;
    if (ASC_FEATURE_SIMD) {
      for (; j + 1 < i; j += 2) {
        const t = getPair(row, j);
        let sum = multiplyAdd(f64x2.splat(cubic), t, f64x2.splat(quartic));
        sum = multiplyAdd(f64x2.splat(1), t, sum);
        sum = multiplyAdd(f64x2.splat(LINEAR), t, sum);
        sum = multiplyAdd(f64x2.splat(constant), t, sum);
        setPair(row, j, f64x2.mul(f64x2.mul(sum, f64x2.splat(rowScale)), getPair(scales, j)));
      }
    }
    for (; j < i; j++)
      set(row, j, kernel(get(row, j), constant, cubic, quartic) * rowScale * get(scales, j));
    set(row, i, 1 + nugget);
  }
}

/**
 * Solves (K + diag(variances))·Λ + Z·G = Y with ZᵀΛ = 0. `values` holds Y (count × outputs) on entry
 * and Λ on return. Returns the log-determinant of the restricted likelihood, or NaN if the data are.
 */
export function fitTaylor(
  count: i32,
  size: i32,
  outputs: i32,
  points: usize,
  variances: usize,
  constant: f64,
  cubic: f64,
  quartic: f64,
  values: usize,
  gradients: usize,
): f64 {
  const mark = markScratch();
  const z = reserve(2 * count * size); // the points, then their transpose
  const scales = reserve(count);
  const k = reserve(count * count);
  const w = reserve(count * size);
  const precision = reserve(size * size);
  const tail = reserve(size * size);
  copy(z, points, count * size);
  transpose(count, size, points, size, at(z, count * size), count);
  for (let i = 0; i < count; i++) {
    const row = at(z, i * size);
    const rowScale =
      1 / sqrt(kernel(dot(size, row, row), constant, cubic, quartic) + get(variances, i));
    set(scales, i, rowScale);
    scaleInto(size, rowScale, row, at(w, i * size));
    scale(outputs, rowScale, at(values, i * outputs));
  }

  let isFactored = false;
  for (let nugget = NUGGET; !isFactored && nugget < 1; nugget *= 30) {
    fillKernel(count, size, z, scales, constant, cubic, quartic, nugget, k);
    isFactored = factorCholesky(count, k, count) < 0;
  }
  solveTriangularMany(count, size, k, count, false, false, false, w, size);
  solveTriangularMany(count, outputs, k, count, false, false, false, values, outputs);
  weightedGram(count, size, w, size, 0, precision);
  isFactored = isFactored && factorWithRidge(size, precision, tail);

  zero(gradients, size * outputs);
  addProduct(size, outputs, count, 1, w, 1, size, values, outputs, 1, gradients, outputs);
  solveTriangularMany(size, outputs, tail, size, false, false, false, gradients, outputs);
  solveTriangularMany(size, outputs, tail, size, false, true, false, gradients, outputs);
  addProduct(count, outputs, size, -1, w, size, 1, gradients, outputs, 1, values, outputs);
  solveTriangularMany(count, outputs, k, count, false, true, false, values, outputs);

  let logDeterminant: f64 = 0;
  for (let i = 0; i < count; i++) {
    scale(outputs, get(scales, i), at(values, i * outputs));
    if (constant > 0)
      logDeterminant += 2 * NativeMath.log(get(k, i * (count + 1)) / get(scales, i));
  }
  for (let i = 0; i < size; i++) logDeterminant += 2 * NativeMath.log(get(tail, i * (size + 1)));
  releaseScratch(mark);
  return isFactored ? logDeterminant : NaN;
}

/** A direction that no point explores gets a zero gradient, by a ridge at the level of rounding. */
function factorWithRidge(size: i32, matrix: usize, factor: usize): bool {
  let largest: f64 = 1e-280;
  for (let i = 0; i < size; i++) largest = max(largest, get(matrix, i * (size + 1)));
  for (let ridge: f64 = 1e-13; ridge < 1; ridge *= 100) {
    copy(factor, matrix, size * size);
    for (let i = 0; i < size; i++)
      set(factor, i * (size + 1), get(matrix, i * (size + 1)) + ridge * largest);
    if (factorCholesky(size, factor, size) < 0) return true;
  }
  return false;
}
