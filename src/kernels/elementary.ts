// Elementary functions that give the same bits on every engine, as `Math`'s do not.
import { instance } from './instance.js';

export const exp = (x: number): number => instance().exp(x);
export const log = (x: number): number => instance().log(x);
export const pow = (base: number, exponent: number): number => instance().pow(base, exponent);
export const sin = (x: number): number => instance().sin(x);
export const cos = (x: number): number => instance().cos(x);

/** The power of two nearest to a positive x. Scaling by it is exact. */
export function nearestPowerOfTwo(x: number): number {
  return pow(2, Math.min(1023, Math.round(log(x) / Math.LN2)));
}
