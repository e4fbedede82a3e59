// The engine over the two test methods alone.
import { withMethods } from '../../src/engine/library.ts';
import { compass, wander } from './methods.js';

export const { createOptimizer, minimize, minimizeAsync, restoreOptimizer } = withMethods(
  compass,
  wander,
);

export const sphere = (x) => x.reduce((sum, value) => sum + (value - 1) ** 2, 0);

export function finish(optimizer, objective = sphere) {
  while (!optimizer.done) {
    const trial = optimizer.pending[0] ?? optimizer.ask();
    optimizer.tell(trial, objective(trial.x));
  }
  return optimizer;
}
