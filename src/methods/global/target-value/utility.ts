// Gutmann's utility h = v/(s − f*)²: greatest where a value of f* would bend the model least.
import { log } from '../../../kernels/elementary.js';
import type { RbfModel } from '../../../models/rbf/model.js';
import type { RbfSystem } from '../../../models/rbf/system.js';
import type { CheapFunction } from './auxiliary.js';

/** A model s, and the system that gives its power function v. */
export interface Surface {
  readonly system: RbfSystem;
  readonly model: RbfModel;
}

/** −ln h, to be minimised. For a target of −∞ it is −ln v. */
export function disutility({ system, model }: Surface, target: number): CheapFunction {
  const isBlind = target === -Infinity;
  const combine = (value: number, power: number): number =>
    (isBlind ? 0 : 2 * log(Math.abs(value - target))) - log(power);
  return {
    value(x, gradient) {
      const slope = gradient && new Float64Array(x.length);
      const value = model.value(x, slope);
      const power = system.power(x, gradient);
      if (gradient && slope)
        slope.forEach(
          (rate, i) => (gradient[i] = (2 * rate) / (value - target) - gradient[i] / power),
        );
      return combine(value, power);
    },
    values(points) {
      const powers = system.powers(points);
      return model.values(points).map((value, j) => combine(value, powers[j]));
    },
  };
}
