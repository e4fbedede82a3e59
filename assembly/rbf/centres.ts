// The functions that an RBF model is a sum of: one radial function per centre, and a polynomial tail.
import { markScratch, releaseScratch, reserve } from '../memory';
import { mirrorLower, transpose, weightedGram } from '../products';
import { at, copy, get, set } from '../shared/access';
import { dot, getPair, maxNorm, multiplyAdd, setPair } from '../shared/vector';
import { applyProfile } from './profile';

/** The doubles that the fields of `Centres` take. */
export const CENTRES_HEADER = 6;

@unmanaged
export class Centres {
  exponent: f64;
  squaredShape: f64;
  family: i32;
  count: i32;
  dimension: i32;
  /** The size of the tail (1, x): 0, 1 or dimension + 1. */
  terms: i32;
  /** dimension × stride. Each coordinate is contiguous, so that vectors run across centres. */
  coordinates: usize;
  stride: i32;

  /** The squared distances from x to the first `count` centres. `out` has room for one more. */
  squaredDistances(x: usize, count: i32, out: usize): void {
    const dimension = this.dimension;
    const step = usize(this.stride) << 3;
    let j = 0;
    if (ASC_FEATURE_SIMD) {
      for (; j + 7 < count; j += 8) {
        let sum0 = f64x2.splat(0),
          sum1 = sum0,
          sum2 = sum0,
          sum3 = sum0;
        for (let i = 0, p = at(this.coordinates, j); i < dimension; i++, p += step) {
          const entry = v128.load64_splat(at(x, i));
          const gap0 = f64x2.sub(v128.load(p), entry),
            gap1 = f64x2.sub(v128.load(p, 16), entry),
            gap2 = f64x2.sub(v128.load(p, 32), entry),
            gap3 = f64x2.sub(v128.load(p, 48), entry);
          sum0 = multiplyAdd(sum0, gap0, gap0);
          sum1 = multiplyAdd(sum1, gap1, gap1);
          sum2 = multiplyAdd(sum2, gap2, gap2);
          sum3 = multiplyAdd(sum3, gap3, gap3);
        }
        setPair(out, j, sum0);
        setPair(out, j + 2, sum1);
        setPair(out, j + 4, sum2);
        setPair(out, j + 6, sum3);
      }
      for (; j + 1 < count; j += 2) {
        let sum = f64x2.splat(0);
        for (let i = 0, p = at(this.coordinates, j); i < dimension; i++, p += step) {
          const gap = f64x2.sub(v128.load(p), v128.load64_splat(at(x, i)));
          sum = multiplyAdd(sum, gap, gap);
        }
        setPair(out, j, sum);
      }
    }
    for (; j < count; j++) {
      let sum: f64 = 0;
      for (let i = 0, p = at(this.coordinates, j); i < dimension; i++, p += step) {
        const gap = load<f64>(p) - get(x, i);
        sum += gap * gap;
      }
      set(out, j, sum);
    }
    set(out, count, 0);
  }

  profile(order: i32, count: i32, s: usize): void {
    applyProfile(this.family, this.exponent, this.squaredShape, order, count, s);
  }

  /** φ(0) */
  peak(): f64 {
    const mark = markScratch();
    const s = reserve(2);
    set(s, 0, 0);
    set(s, 1, 0);
    this.profile(0, 1, s);
    releaseScratch(mark);
    return get(s, 0);
  }

  /** φ(‖x − centre‖) for the first `count` centres. `out` has room for one more. */
  radialValues(x: usize, count: i32, out: usize): void {
    this.squaredDistances(x, count, out);
    this.profile(0, count, out);
  }

  tailValues(x: usize, out: usize): void {
    if (this.terms === 0) return;
    set(out, 0, 1);
    copy(at(out, 1), x, this.terms - 1);
  }

  centre(index: i32, out: usize): void {
    for (let i = 0; i < this.dimension; i++) {
      set(out, i, get(this.coordinates, i * this.stride + index));
    }
  }

  /** Writes Φ, contiguous, with room for one more entry. Returns its largest magnitude, or 1 for none. */
  radialMatrix(out: usize): f64 {
    const count = this.count;
    const mark = markScratch();
    const points = reserve(count * this.dimension);
    transpose(this.dimension, count, this.coordinates, this.stride, points, this.dimension);
    let largest: f64 = 0;
    for (let i = 0; i < count; i++) {
      const row = at(out, i * count);
      this.radialValues(at(points, i * this.dimension), i + 1, row);
      largest = max(largest, largestMagnitude(i + 1, row));
    }
    mirrorLower(count, out, count);
    releaseScratch(mark);
    return largest === 0 ? 1 : largest;
  }

  /**
   * The model with `coefficients`, radial ones first. Unless they are 0, `gradient` receives its
   * gradient and `nearest` the least squared distance to a centre.
   */
  evaluate(coefficients: usize, x: usize, gradient: usize, nearest: usize): f64 {
    const count = this.count;
    const tail = at(coefficients, count);
    const mark = markScratch();
    const values = reserve(count + 1);
    this.squaredDistances(x, count, values);
    if (nearest) store<f64>(nearest, least(count, values));
    if (gradient) {
      const slopes = reserve(count + 1);
      copy(slopes, values, count + 1);
      this.weighDerivatives(1, coefficients, slopes);
      for (let i = 0; i < this.dimension; i++) {
        const radial = weightedGaps(
          count,
          slopes,
          get(x, i),
          at(this.coordinates, i * this.stride),
        );
        set(gradient, i, 2 * radial + (this.terms > 1 ? get(tail, i + 1) : 0));
      }
    }
    this.profile(0, count, values);
    releaseScratch(mark);
    const polynomial = this.terms ? get(tail, 0) + dot(this.terms - 1, at(tail, 1), x) : 0;
    return dot(count, coefficients, values) + polynomial;
  }

  /** Σ λ·(2ψ′·I + 4ψ″·d·dᵀ), where d = x − centre. */
  hessian(coefficients: usize, x: usize, out: usize): void {
    const count = this.count;
    const dimension = this.dimension;
    const mark = markScratch();
    const slopes = reserve(count + 1);
    const curvatures = reserve(count + 1);
    const gaps = reserve(count * dimension);
    this.squaredDistances(x, count, slopes);
    copy(curvatures, slopes, count + 1);
    this.weighDerivatives(1, coefficients, slopes);
    this.weighDerivatives(2, coefficients, curvatures);
    let trace: f64 = 0;
    for (let j = 0; j < count; j++) {
      trace += 2 * get(slopes, j);
      for (let i = 0; i < dimension; i++) {
        set(gaps, j * dimension + i, 2 * (get(x, i) - get(this.coordinates, i * this.stride + j)));
      }
    }
    weightedGram(count, dimension, gaps, dimension, curvatures, out);
    for (let i = 0; i < dimension * dimension; i += dimension + 1) set(out, i, get(out, i) + trace);
    releaseScratch(mark);
  }

  private weighDerivatives(order: i32, weights: usize, s: usize): void {
    this.profile(order, this.count, s);
    for (let j = 0; j < this.count; j++) set(s, j, get(s, j) * get(weights, j));
  }
}

function largestMagnitude(count: i32, values: usize): f64 {
  if (ASC_FEATURE_SIMD) {
    let pair = f64x2.abs(v128.load64_splat(at(values, count - 1)));
    for (let j = 0; j + 1 < count; j += 2) pair = f64x2.pmax(pair, f64x2.abs(getPair(values, j)));
    return max(f64x2.extract_lane(pair, 0), f64x2.extract_lane(pair, 1));
  }
  return maxNorm(count, values);
}

function least(count: i32, values: usize): f64 {
  let result: f64 = Infinity;
  let j = 0;
  if (ASC_FEATURE_SIMD) {
    let pair = f64x2.splat(Infinity);
    for (; j + 1 < count; j += 2) pair = f64x2.pmin(pair, getPair(values, j));
    result = min(f64x2.extract_lane(pair, 0), f64x2.extract_lane(pair, 1));
  }
  for (; j < count; j++) result = min(result, get(values, j));
  return result;
}

/** Σ weights[j]·(x − coordinates[j]). Taking the differences first keeps the digits of near points. */
function weightedGaps(count: i32, weights: usize, x: f64, coordinates: usize): f64 {
  let sum: f64 = 0;
  let j = 0;
  if (ASC_FEATURE_SIMD) {
    let sums = f64x2.splat(0);
    for (; j + 1 < count; j += 2) {
      const gaps = f64x2.sub(f64x2.splat(x), getPair(coordinates, j));
      sums = multiplyAdd(sums, getPair(weights, j), gaps);
    }
    sum = f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1);
  }
  for (; j < count; j++) sum += get(weights, j) * (x - get(coordinates, j));
  return sum;
}
