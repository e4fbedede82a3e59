import type { OptionReader } from '../../../validation/option-reader.js';
import { invalidOption } from '../../../validation/values.js';
import type { NormWeights } from './system.js';

/** Each change of radius inverts a matrix with a row for each point. */
export const MOST_POINTS = 600;

export interface LeastH2Options {
  /** How many points the model interpolates: 1 to (n + 1)(n + 2) / 2. Default 2n + 1. */
  readonly points: number | undefined;
  /** The first points, one to a row, in place of the start and its neighbours on the axes. */
  readonly firstPoints: readonly (readonly number[])[] | undefined;
  /** Of the values, the gradients and the Hessian in the norm. Default: a third each. */
  readonly weights: NormWeights;
  /** Fixes the radius of the ball that the norm is taken over, in first steps. */
  readonly normRadius: number | undefined;
  /** Keeps that radius until the paper's rule has moved fourfold, which saves time. Default false. */
  readonly holdRadius: boolean;
  /** The factor by which the trust region grows and shrinks. Default 2. */
  readonly growth: number;
}

export function readLeastH2Options(read: OptionReader): LeastH2Options {
  const weights = read.numbers('weights', { min: 0, max: 1e20 }, 3) ?? [1 / 3, 1 / 3, 1 / 3];
  if (!weights.some((weight) => weight > 0)) {
    throw invalidOption('methodOptions.weights are all 0. Make at least one positive.');
  }
  return {
    points: read.integer('points', { min: 1, max: MOST_POINTS }),
    firstPoints: read.rows('firstPoints'),
    weights,
    normRadius: read.number('normRadius', { min: 1e-20, max: 1e20 }),
    holdRadius: read.flag('holdRadius') ?? false,
    growth: read.number('growth', { min: 1.1, max: 10 }) ?? 2,
  };
}
