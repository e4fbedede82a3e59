// Student's t distribution, for any real degrees of freedom.
import { exp, log } from '../kernels/elementary.js';

const MAX_TERMS = 2000;
/** Keeps Lentz's recurrences from dividing by zero. */
const TINY = 1e-300;

/** The probability that |T| exceeds t. */
export function studentTails(t: number, degreesOfFreedom: number): number {
  const total = degreesOfFreedom + t * t;
  if (total === Infinity) return 0;
  return incompleteBeta(degreesOfFreedom / total, (t * t) / total, degreesOfFreedom / 2, 0.5);
}

/** The regularised Iₓ(a, b), with y = 1 − x, by its continued fraction. */
function incompleteBeta(x: number, y: number, a: number, b: number): number {
  if (x * (b + 1) > y * (a + 1)) return 1 - incompleteBeta(y, x, b, a);
  let [fraction, forward, backward] = [1, 1, 0];
  for (let k = 1; k < MAX_TERMS; k++) {
    const m = k >> 1;
    const numerator =
      (x * (k % 2 ? -(a + m) * (a + b + m) : m * (b - m))) / ((a + k - 1) * (a + k));
    backward = 1 / (1 + numerator * backward || TINY);
    forward = 1 + numerator / forward || TINY;
    fraction *= forward * backward;
    if (Math.abs(forward * backward - 1) < 1e-13) break;
  }
  return (
    exp(a * log(x) + b * log(y) + logGamma(a + b) - logGamma(a) - logGamma(b)) / (a * fraction)
  );
}

/** Stirling's series, after raising x to where three terms give ten digits. */
function logGamma(x: number): number {
  if (x < 10) return logGamma(x + 1) - log(x);
  const inverseSquare = 1 / (x * x);
  const series = (1 / 12 - inverseSquare * (1 / 360 - inverseSquare / 1260)) / x;
  return (x - 0.5) * log(x) - x + log(2 * Math.PI) / 2 + series;
}
