import type { OptionReader } from '../../../validation/option-reader.js';
import { invalidOption } from '../../../validation/values.js';

const MAX_PARTICLES = 1000;

export interface PswarmOptions {
  /** Default 40. */
  readonly particles: number;
  /** Feasible points that join the first swarm. With as many as `particles`, they are all of it. */
  readonly guesses: readonly (readonly number[])[];
  /** μ: the pull to a particle's own best point. Default 0.5. */
  readonly cognition: number;
  /** ν: the pull to the swarm's best point. Default 0.5. */
  readonly social: number;
  /** The inertia falls from the first to the last over `maxIterations`. Default 0.9 and 0.4. */
  readonly firstInertia: number;
  readonly lastInertia: number;
  /** Default 2,000. */
  readonly maxIterations: number;
  /** A poll is one batch, or one point at a time until one is better. Default `'batch'`. */
  readonly poll: 'batch' | 'opportunistic';
}

export function readPswarmOptions(read: OptionReader): PswarmOptions {
  const guesses = read.rows('guesses') ?? [];
  if (guesses.length > MAX_PARTICLES) {
    throw invalidOption(
      `methodOptions.guesses has ${guesses.length} rows, and the limit is ${MAX_PARTICLES}.`,
    );
  }
  return {
    particles: read.integer('particles', { min: 1, max: MAX_PARTICLES }) ?? 40,
    guesses,
    cognition: read.number('cognition', { min: 0 }) ?? 0.5,
    social: read.number('social', { min: 0 }) ?? 0.5,
    firstInertia: read.number('firstInertia', { min: 0, max: 1 }) ?? 0.9,
    lastInertia: read.number('lastInertia', { min: 0, max: 1 }) ?? 0.4,
    maxIterations: read.integer('maxIterations', { min: 1 }) ?? 2000,
    poll: read.choice('poll', ['batch', 'opportunistic']) ?? 'batch',
  };
}
