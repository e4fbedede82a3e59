// Sections 4.1.1 and 4.1.4: whether the samples so far settle a step.
import type { Average } from '../../../models/smoothed/archive.js';
import { studentTails } from '../../../models/student.js';
import { square } from '../../../numerics/vector.js';
import { ACCEPT_ABOVE, type GaussianSmoothingOptions } from './options.js';

export type Decision = 'accept' | 'reject' | undefined;

/** η_U */
const REJECT_BELOW = 0.01;

export function fastTest(here: Average, there: Average, clearChange: number): Decision {
  const decrease = here.value - there.value;
  return decrease >= clearChange ? 'accept' : -decrease >= clearChange ? 'reject' : undefined;
}

/**
 * Welch's test of (2.22) and (2.23). An end of the interval clears a level exactly when the tails
 * beyond that level hold at most α, so no quantile is needed.
 */
export function welchTest(
  here: Average,
  there: Average,
  predicted: number,
  alpha: number,
  intervals: GaussianSmoothingOptions['intervals'],
): Decision {
  if (Math.min(here.size, there.size) < 2) return undefined;
  const [first, second] = [here, there].map(
    ({ variance, printedVariance, size }) =>
      (intervals === 'paper' ? printedVariance : variance) / size,
  );
  const variance = first + second;
  const freedom =
    1 / (square(first / variance) / (here.size - 1) + square(second / variance) / (there.size - 1));
  const isSure = (margin: number): boolean =>
    margin >= 0 && (variance === 0 || studentTails(margin / Math.sqrt(variance), freedom) <= alpha);
  const decrease = here.value - there.value;
  if (isSure(decrease - ACCEPT_ABOVE * predicted)) return 'accept';
  return isSure(REJECT_BELOW * predicted - decrease) ? 'reject' : undefined;
}
