// The ridge for noisy data, by cross-validation.
import type { Matrix } from '../../numerics/matrix.js';
import { norm } from '../../numerics/vector.js';
import type { RadialBasis } from './basis.js';
import { RbfSystem } from './system.js';

/** For points in [−1, 1]ⁿ, from nearly the tail alone to nearly an interpolant. */
const [FIRST_RIDGE, LAST_RIDGE, FACTOR] = [1e3, 1e-10, 4];
/** The search ends when the error has risen this many times in a row. */
const PATIENCE = 3;

/** The system whose model has the least leave-one-out error. */
export function factorSmoothed(
  points: Matrix,
  values: Float64Array,
  basis: RadialBasis,
): RbfSystem | undefined {
  let best: RbfSystem | undefined;
  let [least, rises] = [Infinity, 0];
  for (let ridge = FIRST_RIDGE; ridge > LAST_RIDGE && rises < PATIENCE; ridge /= FACTOR) {
    const system = RbfSystem.factorSafely(points, basis, ridge);
    if (!system) break;
    const error = norm(system.leaveOneOut(system.fit(values)).filter(Number.isFinite));
    // Under a large ridge the error hardly moves, and that is no sign of having passed the least.
    rises = error > 1.01 * least ? rises + 1 : 0;
    if (error < least) [best, least] = [system, error];
  }
  return best;
}
