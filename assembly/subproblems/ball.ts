// The exact trust-region step for a diagonal Hessian (Moré and Sorensen, 1983).
import { markScratch, releaseScratch, reserve } from '../memory';
import { get, set, zero } from '../shared/access';
import { maxNorm } from '../shared/vector';

const MOST_ITERATIONS = 200;

/** Sets `step`, and `summary` to the decrease and the multiplier. */
export function minimizeDiagonalInBall(
  n: i32,
  gradient: usize,
  eigenvalues: usize,
  radius: f64,
  step: usize,
  summary: usize,
): void {
  zero(step, n);
  zero(summary, 2);
  // In these units the radius is 1, and no coefficient is larger.
  const unit = max(maxNorm(n, gradient), radius * maxNorm(n, eigenvalues));
  if (!(unit > 0 && isFinite(unit) && radius > 0)) return;
  let lowest = 0;
  for (let i = 1; i < n; i++) if (get(eigenvalues, i) < get(eigenvalues, lowest)) lowest = i;
  const shift = max(0, -get(eigenvalues, lowest));

  // The multiplier is shift + excess. Keeping them apart resolves a root that hugs the pole.
  const mark = markScratch();
  const slopes = reserve(n);
  const gaps = reserve(n);
  let excess: f64 = 0;
  for (let i = 0; i < n; i++) {
    const slope = get(gradient, i) / unit;
    set(slopes, i, abs(slope) < 1e-290 ? 0 : slope);
    set(gaps, i, ((get(eigenvalues, i) + shift) * radius) / unit);
    excess = max(excess, abs(get(slopes, i)) - get(gaps, i));
  }

  // Newton's method on 1/‖step‖ − 1, which is concave, rises to the root from the left.
  let squaredLength: f64 = 0;
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    let rate: f64 = 0;
    squaredLength = 0;
    for (let i = 0; i < n; i++) {
      if (get(slopes, i) === 0) continue;
      const entry = -get(slopes, i) / (get(gaps, i) + excess);
      set(step, i, entry);
      squaredLength += entry * entry;
      rate += (entry * entry) / (get(gaps, i) + excess);
    }
    if (squaredLength <= 1 + 1e-14) break;
    excess += ((sqrt(squaredLength) - 1) * squaredLength) / rate;
  }
  const isHardCase = excess === 0 && shift > 0 && squaredLength < 1;
  if (isHardCase) set(step, lowest, sqrt(1 - squaredLength));

  const length = radius / sqrt(max(1, squaredLength));
  let decrease: f64 = 0;
  for (let i = 0; i < n; i++) {
    const entry = length * get(step, i);
    set(step, i, entry);
    decrease -= entry * (get(gradient, i) + 0.5 * entry * get(eigenvalues, i));
  }
  set(summary, 0, decrease);
  set(summary, 1, shift + (excess * unit) / radius);
  releaseScratch(mark);
}
