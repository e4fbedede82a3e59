// exp and log of two doubles at once, to within a few units in the last place. They use only
// correctly rounded operations, so every processor gives the same bits.
import { multiplyAdd } from '../shared/vector';

/** ln 2 in two parts. The first has 32 significant bits, so its product with an exponent is exact. */
const LN2_HIGH: f64 = 0.6931471803691238;
const LN2_LOW: f64 = 1.9082149292705877e-10;
/** 1.5·2⁵². Adding it rounds to a whole number, and leaves that number in the low bits. */
const ROUNDER: f64 = 6755399441055744;
const SQRT_HALF_BITS: i64 = reinterpret<i64>(Math.SQRT1_2);
const ONE_BITS: i64 = reinterpret<i64>(1.0);

/** a + b·x */
function line(a: f64, b: f64, x: v128): v128 {
  return multiplyAdd(f64x2.splat(a), f64x2.splat(b), x);
}

/** Arguments are clamped to ±708, where the result is still a normal number. */
export function expPair(argument: v128): v128 {
  const x = f64x2.pmin(f64x2.pmax(argument, f64x2.splat(-708)), f64x2.splat(708));
  const shifted = line(ROUNDER, Math.LOG2E, x);
  const whole = f64x2.sub(shifted, f64x2.splat(ROUNDER));
  const r = multiplyAdd(
    multiplyAdd(x, whole, f64x2.splat(-LN2_HIGH)),
    whole,
    f64x2.splat(-LN2_LOW),
  );
  // Taylor's series on |r| ≤ ½ln 2, grouped so that few operations wait for each other.
  const r2 = f64x2.mul(r, r);
  const r4 = f64x2.mul(r2, r2);
  const low = multiplyAdd(line(1.0 / 2, 1.0 / 6, r), r2, line(1.0 / 24, 1.0 / 120, r));
  const middle = multiplyAdd(
    line(1.0 / 720, 1.0 / 5040, r),
    r2,
    line(1.0 / 40320, 1.0 / 362880, r),
  );
  const high = multiplyAdd(
    line(1.0 / 3628800, 1.0 / 39916800, r),
    r2,
    line(1.0 / 479001600, 1.0 / 6227020800.0, r),
  );
  const rest = multiplyAdd(low, r4, multiplyAdd(middle, r4, high));
  const mantissa = f64x2.add(f64x2.splat(1), multiplyAdd(r, r2, rest));
  return f64x2.mul(mantissa, i64x2.add(i64x2.shl(shifted, 52), i64x2.splat(ONE_BITS)));
}

/** For finite arguments that are not negative. Zero and subnormal numbers give about −709. */
export function logPair(x: v128): v128 {
  // x = 2ᵉ·m with √½ ≤ m < √2, and ln m = 2·artanh s.
  const biased = i64x2.shr_u(i64x2.add(x, i64x2.splat(ONE_BITS - SQRT_HALF_BITS)), 52);
  const m = i64x2.add(i64x2.sub(x, i64x2.shl(biased, 52)), i64x2.splat(ONE_BITS));
  const e = f64x2.sub(v128.or(biased, f64x2.splat(ROUNDER)), f64x2.splat(ROUNDER + 1023));
  const s = f64x2.div(f64x2.sub(m, f64x2.splat(1)), f64x2.add(m, f64x2.splat(1)));
  const s2 = f64x2.mul(s, s);
  const s4 = f64x2.mul(s2, s2);
  const s8 = f64x2.mul(s4, s4);
  const low = multiplyAdd(line(2.0 / 3, 2.0 / 5, s2), s4, line(2.0 / 7, 2.0 / 9, s2));
  const middle = multiplyAdd(line(2.0 / 11, 2.0 / 13, s2), s4, line(2.0 / 15, 2.0 / 17, s2));
  const rest = multiplyAdd(low, s8, multiplyAdd(middle, s8, line(2.0 / 19, 2.0 / 21, s2)));
  const small = multiplyAdd(f64x2.mul(e, f64x2.splat(LN2_LOW)), f64x2.mul(s, s2), rest);
  return multiplyAdd(f64x2.add(f64x2.add(s, s), small), e, f64x2.splat(LN2_HIGH));
}
