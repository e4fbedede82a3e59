import { clamp } from '../../numerics/vector.js';

/**
 * The papers' thresholds are absolute, and suit a function that varies by `least` to `most` over
 * the first moves. This is the unit that brings such a variation into that range: 1 if it is there.
 */
export function moderateUnit(variation: number, least: number = 1, most: number = 1000): number {
  return variation > 0 && variation < Infinity ? variation / clamp(variation, least, most) : 1;
}
