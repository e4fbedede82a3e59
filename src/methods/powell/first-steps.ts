import { maxNorm } from '../../numerics/vector.js';
import type { Domain, Frame } from '../contract.js';

/** Sizes further apart than this times n are seldom chance, so they tell of different units. */
const TELLING_SPREAD = 15;
/** A start this small beside the largest is more likely a rounded zero than a size. */
const NEGLIGIBLE = 1e-8;

/**
 * The first move along each axis, and so the shape of the trust region. By default all are as large
 * as the start, unless its entries differ so much in size that each should have its own.
 */
export function firstSteps({ start, lower, upper, initialStep, dimension }: Domain): Float64Array {
  const largest = maxNorm(start);
  const common = Math.max(1, largest);
  const sizes = start.map((value) =>
    Math.abs(value) > NEGLIGIBLE * largest ? Math.abs(value) : 0,
  );
  const isUneven = sizes.some((size) => size > 0 && TELLING_SPREAD * dimension * size < common);
  return sizes.map((size, i) => {
    const width = upper[i] - lower[i];
    if (!initialStep) return Math.min(isUneven ? (size || 1) / 4 : common, width / 4);
    // A step that rounding would swallow could never grow.
    return Math.min(Math.max(initialStep[i], 16 * Number.EPSILON * size), width / 2);
  });
}

/** Coordinates in which every first step is 1. */
export function firstStepFrame(domain: Domain): Frame {
  return { unit: firstSteps(domain) };
}
