import type { Domain, Frame } from '../contract.js';
import { radiusFrame } from './frames.js';

/** A first move is at least this share of the variable's size, so that rounding cannot swallow it. */
const LEAST_SHARE = 0.01;

/** Coordinates in which `step` is the first move on every axis, as in `radiusFrame`. */
export function stepFrame(domain: Domain, step: number): Frame {
  const initialStep = domain.start.map((value, i) => {
    const size = Math.abs(value);
    const chosen = domain.initialStep?.[i] ?? Math.max(step, LEAST_SHARE * size);
    return Math.max(chosen, 16 * Number.EPSILON * size);
  });
  return radiusFrame({ ...domain, initialStep }, step);
}

/** The least of the user's lengths, each as a share of its variable's extent. */
export function tightestShare(
  lengths: Float64Array | undefined,
  extents: Float64Array,
): number | undefined {
  return lengths?.reduce((least, length, i) => Math.min(least, length / extents[i]), Infinity);
}
