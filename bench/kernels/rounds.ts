import { timeCall } from '../support/timing.js';
import type { Action } from './cases.js';

const ROUNDS = 12;

/** One round's CPU seconds per call. */
export function timeRound(action: Action): number {
  return timeCall(action, { samples: 3, sampleSeconds: 0.002, warmUpSeconds: 0.002 });
}

/** Lets the contestants take turns, so that they meet the same load. Returns the best of each. */
export async function bestOfRounds(
  ...contestants: (() => number | Promise<number>)[]
): Promise<number[]> {
  const best = contestants.map(() => Infinity);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [i, contestant] of contestants.entries())
      best[i] = Math.min(best[i], await contestant());
  }
  return best;
}

export function microseconds(seconds: number): string {
  return Number((seconds * 1e6).toPrecision(3)).toLocaleString('en-US');
}

/** The cells of a ratio and its target. */
export function verdict(ratio: number, target: number): string[] {
  return [ratio.toFixed(2), ratio <= target ? `${target}` : `${target}, missed`];
}
