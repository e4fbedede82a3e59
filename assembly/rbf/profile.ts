// Radial functions as functions ψ of the squared distance s, and their derivatives in s.
// Arrays are transformed in place two entries at a time, so each needs room for an even count.
import { get, set } from '../shared/access';
import { getPair, multiplyAdd, setPair } from '../shared/vector';
import { expPair, logPair } from './elementary';

/** The families, numbered as in src/kernels/rbf.ts. The third is exp(−s/shape²). */
const POWER = 0;
const THIN_PLATE = 1;

/** A Gaussian below e⁻²³⁰ is made zero: its products would be subnormal, which is very slow. */
const LEAST_EXPONENT: f64 = -230;

/** Replaces each s by the `order`th derivative of ψ there. Where that has a pole, it gives zero. */
export function applyProfile(
  family: i32,
  exponent: f64,
  squaredShape: f64,
  order: i32,
  count: i32,
  s: usize,
): void {
  if (family === POWER) {
    // ±(shape² + s)ᵖ, with the sign (−1)^⌈p⌉ that makes it conditionally positive definite.
    let factor: f64 = exponent > 0 && i32(ceil(exponent)) & 1 ? -1 : 1;
    for (let i = 0; i < order; i++) factor *= exponent - i;
    applyPower(factor, squaredShape, exponent - order, count, s);
  } else if (family === THIN_PLATE) {
    if (order === 2) applyPower(0.5, 0, -1, count, s);
    else applyThinPlate(order, count, s);
  } else {
    let factor: f64 = 1;
    for (let i = 0; i < order; i++) factor /= -squaredShape;
    applyGaussian(factor, -1 / squaredShape, count, s);
  }
}

/** factor·(offset + s)ᵖ */
function applyPower(factor: f64, offset: f64, p: f64, count: i32, s: usize): void {
  if (ASC_FEATURE_SIMD) {
    for (let i = 0; i < count; i += 2) {
      const base = f64x2.add(f64x2.splat(offset), getPair(s, i));
      let power: v128;
      if (p === 1.5) power = f64x2.mul(base, f64x2.sqrt(base));
      else if (p === 0.5) power = f64x2.sqrt(base);
      else if (p === -0.5) power = f64x2.div(f64x2.splat(1), f64x2.sqrt(base));
      else power = expPair(f64x2.mul(f64x2.splat(p), logPair(base)));
      const isZero = f64x2.eq(base, f64x2.splat(0));
      setPair(s, i, v128.andnot(f64x2.mul(f64x2.splat(factor), power), isZero));
    }
  } else {
    for (let i = 0; i < count; i++) {
      const base = offset + get(s, i);
      let power: f64;
      if (p === 1.5) power = base * sqrt(base);
      else if (p === 0.5) power = sqrt(base);
      else if (p === -0.5) power = 1 / sqrt(base);
      else power = NativeMath.pow(base, p);
      set(s, i, base === 0 ? 0 : factor * power);
    }
  }
}

/** ½·s·ln s, or its derivative ½ + ½·ln s. */
function applyThinPlate(order: i32, count: i32, s: usize): void {
  if (ASC_FEATURE_SIMD) {
    const half = f64x2.splat(0.5);
    for (let i = 0; i < count; i += 2) {
      const base = getPair(s, i);
      const log = inline.always(logPair(base));
      const value = order ? multiplyAdd(half, half, log) : f64x2.mul(f64x2.mul(half, base), log);
      setPair(s, i, v128.andnot(value, f64x2.eq(base, f64x2.splat(0))));
    }
  } else {
    for (let i = 0; i < count; i++) {
      const base = get(s, i);
      const log = NativeMath.log(base);
      set(s, i, base === 0 ? 0 : order ? 0.5 + 0.5 * log : 0.5 * base * log);
    }
  }
}

/** factor·exp(rate·s) */
function applyGaussian(factor: f64, rate: f64, count: i32, s: usize): void {
  if (ASC_FEATURE_SIMD) {
    const least = f64x2.splat(LEAST_EXPONENT);
    for (let i = 0; i < count; i += 2) {
      const x = f64x2.mul(f64x2.splat(rate), getPair(s, i));
      const value = f64x2.mul(f64x2.splat(factor), inline.always(expPair(f64x2.pmax(x, least))));
      setPair(s, i, v128.andnot(value, f64x2.lt(x, least)));
    }
  } else {
    for (let i = 0; i < count; i++) {
      const x = rate * get(s, i);
      set(s, i, x < LEAST_EXPONENT ? 0 : factor * NativeMath.exp(x));
    }
  }
}
