// The trust-region step of a smooth model that is not quadratic, in local coordinates.
import { dot, maxNorm, norm, scale } from '../../numerics/vector.js';
import {
  minimizeSmooth,
  projectOntoRegion,
  type Region,
  type SmoothFunction,
} from '../shared/minimize-smooth.js';
import type { Box } from './sampling/chart.js';

/** κd: the share of the Cauchy decrease that a step must achieve. */
const CAUCHY_SHARE = 1e-4;
const MOST_HALVINGS = 40;

/** A model at the centre, which is 0. */
export interface Slope {
  readonly value: number;
  /** Without the components that push against an active bound. */
  readonly gradient: Float64Array;
}

export function slopeAtCentre(model: SmoothFunction, { lower, upper }: Box): Slope {
  const gradient = new Float64Array(lower.length);
  const value = model(new Float64Array(lower.length), gradient);
  const isBlocked = (entry: number, i: number): boolean => (entry > 0 ? lower : upper)[i] === 0;
  return { value, gradient: gradient.map((entry, i) => (isBlocked(entry, i) ? 0 : entry)) };
}

/**
 * Backtracks from the edge of the region along −g until the decrease is sufficient, as convergence
 * requires, and then minimises the model from there.
 */
export function trustRegionStep(
  model: SmoothFunction,
  { value, gradient }: Slope,
  region: Region,
): { step: Float64Array; decrease: number } {
  const radius = region.ball?.radius ?? Math.max(maxNorm(region.lower), maxNorm(region.upper));
  let length = radius / (region.ball ? norm(gradient) : maxNorm(gradient));
  for (let k = 0; k < MOST_HALVINGS && length < Infinity; k++, length /= 2) {
    const cauchy = projectOntoRegion(scale(gradient, -length), region);
    if (model(cauchy) - value < (CAUCHY_SHARE / 2) * dot(gradient, cauchy)) {
      const least = minimizeSmooth(model, cauchy, region, { tolerance: 1e-6 });
      return { step: least.x, decrease: value - least.value };
    }
  }
  return { step: new Float64Array(gradient.length), decrease: 0 };
}

/** The unit of f in a paper's absolute thresholds: 1, unless the first slope is smaller. */
export function valueScaleFrom(slope: number): number {
  return Math.min(1, slope) || 1;
}
