// The covariance of a Gaussian process, as a sum of parts that explain different kinds of landscape:
//   Matérn 5/2 with a rate per axis     (1 + r + r²/3)·e⁻ʳ, where r² = Σ rateᵢ·dᵢ²
//   effects of single variables         additive·Σ 1/(1 + additiveRate·dᵢ²)²
//   a quadratic trend                   LEVEL + linear·t + quadratic·t², where t = xᵀy
//   a round bowl                        bowl·‖x‖²·‖y‖²
// On an unordered axis d is 1 between different levels, and t gains MATCH between equal ones.
import { reserve } from '../memory';
import { expPair } from '../rbf/elementary';
import { at, get, set } from '../shared/access';
import { getPair, multiplyAdd, setPair } from '../shared/vector';

/** The order of the parameters, as in src/kernels/process.ts. */
const ADDITIVE = 0;
const ADDITIVE_RATE = 1;
const LINEAR = 2;
const QUADRATIC = 3;
const BOWL = 4;
export const RATES = 5;

/** The variance of the unknown mean. */
const LEVEL: f64 = 10;
const MATCH: f64 = 0.25;
/** Beyond this r the Matérn part is nothing, and its products would be subnormal, which is slow. */
const FAR: f64 = 100;

/** The doubles that the fields of `Covariance` take. */
export const COVARIANCE_HEADER = 4;

@unmanaged
export class Covariance {
  count: i32;
  dimension: i32;
  parameters: usize;
  /** Nonzero for each axis whose levels have no order. */
  unordered: usize;
  /** count × dimension */
  points: usize;
  /** (dimension + 1) × count: the transpose of `points`, and then their squared lengths. */
  columns: usize;

  layOut(): void {
    const count = this.count;
    this.columns = reserve((this.dimension + 1) * count);
    for (let j = 0; j < count; j++) {
      const point = this.point(j);
      for (let i = 0; i < this.dimension; i++) set(this.columns, i * count + j, get(point, i));
      set(this.columns, this.dimension * count + j, this.squaredLength(point));
    }
  }

  point(index: i32): usize {
    return at(this.points, index * this.dimension);
  }

  /** The covariance of x and y. Unless `slopes` is 0, adds to it `weight` times the derivatives. */
  between(x: usize, y: usize, weight: f64 = 0, slopes: usize = 0): f64 {
    const parameters = this.parameters;
    const additiveRate = get(parameters, ADDITIVE_RATE);
    let squared: f64 = 0,
      effects: f64 = 0,
      effectSlope: f64 = 0,
      t: f64 = 0;
    for (let i = 0; i < this.dimension; i++) {
      const gap = this.squaredGap(x, y, i);
      const bell = 1 / (1 + additiveRate * gap);
      squared += get(parameters, RATES + i) * gap;
      effects += bell * bell;
      effectSlope -= 2 * gap * bell * bell * bell;
      t += get(this.unordered, i) ? MATCH * (1 - gap) : get(x, i) * get(y, i);
    }
    const r = min(sqrt(squared), FAR);
    const decay = NativeMath.exp(-r);
    const lengths = this.squaredLength(x) * this.squaredLength(y);
    if (slopes) {
      add(slopes, ADDITIVE, weight * effects);
      add(slopes, ADDITIVE_RATE, weight * get(parameters, ADDITIVE) * effectSlope);
      add(slopes, LINEAR, weight * t);
      add(slopes, QUADRATIC, weight * t * t);
      add(slopes, BOWL, weight * lengths);
      const radial = (-weight * (1 + r) * decay) / 6;
      for (let i = 0; i < this.dimension; i++)
        add(slopes, RATES + i, radial * this.squaredGap(x, y, i));
    }
    const trend = LEVEL + t * (get(parameters, LINEAR) + t * get(parameters, QUADRATIC));
    const parts = get(parameters, ADDITIVE) * effects + get(parameters, BOWL) * lengths;
    return (1 + r + (r * r) / 3) * decay + trend + parts;
  }

  /** The covariances of x with the first `count` points. */
  row(x: usize, count: i32, out: usize): void {
    let j = 0;
    if (ASC_FEATURE_SIMD) {
      const bowl = f64x2.splat(get(this.parameters, BOWL) * this.squaredLength(x));
      const lengths = at(this.columns, this.dimension * this.count);
      for (; j + 1 < count; j += 2)
        setPair(out, j, multiplyAdd(inline.always(this.pair(x, j)), bowl, getPair(lengths, j)));
    }
    for (; j < count; j++) set(out, j, this.between(x, this.point(j)));
  }

  /** `between` for points j and j + 1, without the bowl. */
  private pair(x: usize, j: i32): v128 {
    const parameters = this.parameters;
    const one = f64x2.splat(1);
    const additiveRate = this.splat(ADDITIVE_RATE);
    let squared = f64x2.splat(0),
      effects = squared,
      t = squared;
    for (let i = 0; i < this.dimension; i++) {
      const entry = v128.load64_splat(at(x, i));
      const others = getPair(this.columns, i * this.count + j);
      let gap = f64x2.sub(entry, others);
      if (get(this.unordered, i)) {
        gap = v128.and(one, f64x2.ne(entry, others));
        t = multiplyAdd(t, f64x2.splat(MATCH), f64x2.sub(one, gap));
      } else {
        gap = f64x2.mul(gap, gap);
        t = multiplyAdd(t, entry, others);
      }
      const bell = f64x2.div(one, multiplyAdd(one, additiveRate, gap));
      squared = multiplyAdd(squared, v128.load64_splat(at(parameters, RATES + i)), gap);
      effects = multiplyAdd(effects, bell, bell);
    }
    const r = f64x2.pmin(f64x2.sqrt(squared), f64x2.splat(FAR));
    const polynomial = multiplyAdd(one, r, multiplyAdd(one, r, f64x2.splat(1.0 / 3)));
    const slope = multiplyAdd(this.splat(LINEAR), t, this.splat(QUADRATIC));
    const trend = multiplyAdd(f64x2.splat(LEVEL), t, slope);
    const rest = multiplyAdd(trend, this.splat(ADDITIVE), effects);
    return multiplyAdd(rest, polynomial, inline.always(expPair(f64x2.neg(r))));
  }

  private splat(parameter: i32): v128 {
    return v128.load64_splat(at(this.parameters, parameter));
  }

  @inline
  private squaredGap(x: usize, y: usize, i: i32): f64 {
    const gap = get(x, i) - get(y, i);
    return get(this.unordered, i) ? f64(gap !== 0) : gap * gap;
  }

  private squaredLength(x: usize): f64 {
    let sum: f64 = 0;
    for (let i = 0; i < this.dimension; i++)
      if (!get(this.unordered, i)) sum += get(x, i) * get(x, i);
    return sum;
  }
}

function add(array: usize, index: i32, value: f64): void {
  set(array, index, get(array, index) + value);
}
