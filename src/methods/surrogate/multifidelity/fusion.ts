// Section VI: the calibrated cheap models, each weighted by the inverse of its kriging variance.
import { addScaled, scale, sum } from '../../../numerics/vector.js';
import type { SmoothFunction } from '../../shared/minimize-smooth.js';

/** The variance vanishes at calibration points, where (25) would be 0/0. */
const LEAST_RELATIVE_VARIANCE = 1e-12;

/** One estimate of f_high. */
export interface Estimate {
  readonly mean: SmoothFunction;
  /** Its variance is the product of these two. */
  readonly processVariance: number;
  readonly relativeVariance: SmoothFunction;
}

/** (25), for any number of estimates. One that fails at a point has no say there. */
export function fuse(estimates: readonly Estimate[]): SmoothFunction {
  if (estimates.length === 1) return estimates[0].mean;
  const least = Math.min(...estimates.map(({ processVariance }) => processVariance));
  return (x, gradient) => {
    const terms = estimates
      .map(({ mean, processVariance, relativeVariance }) => {
        const [slope, spread] = [gradient?.slice(), gradient?.slice()];
        const value = mean(x, slope);
        const relative = Math.max(relativeVariance(x, spread), LEAST_RELATIVE_VARIANCE);
        if (spread) scale(spread, relative > LEAST_RELATIVE_VARIANCE ? 1 / relative : 0, spread);
        return { value, slope, logSlope: spread, weight: least / processVariance / relative };
      })
      .filter(({ value, weight }) => value < Infinity && weight > 0);
    if (terms.length === 0) return Infinity;

    const total = sum(terms.map(({ weight }) => weight));
    const fused = sum(terms.map(({ value, weight }) => value * (weight / total)));
    gradient?.fill(0);
    for (const { value, slope, logSlope, weight } of terms) {
      // The second part comes from the weights, whose logarithms have the slope −∇ln σ².
      if (gradient && slope && logSlope)
        addScaled(gradient, weight / total, addScaled(slope, fused - value, logSlope), gradient);
    }
    return fused;
  };
}
