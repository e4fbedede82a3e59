// Steps 1 and 2 of Algorithm 1, with the wider kernel of section 4.1.2 and the start of section 4.3.
import { countTerms, enclosingBall } from '../../../models/quadratic/basis.js';
import { fitLeastFrobenius } from '../../../models/quadratic/fit.js';
import type { Quadratic } from '../../../models/quadratic/quadratic.js';
import type { Archive } from '../../../models/smoothed/archive.js';
import { Regression } from '../../../models/smoothed/regression.js';
import type { Point } from '../../contract.js';

export interface Fit {
  readonly model: Quadratic;
  /** What the model leaves unexplained. Present only if the kernel is σ itself. */
  readonly residual?: number;
}

/** κ_max, γ_r, and σ_max in units of σ. */
const MAX_CONDITION = 1e12;
const WIDENING = 1.5;
const MAX_WIDTH = 1e5;

export class Modeller {
  /** Under σ itself, about the latest center. */
  private narrow: Regression | undefined;

  constructor(private readonly archive: Archive) {}

  /** Undefined if no kernel gives a sound regression, so that only more samples can. */
  fit(center: Point): Fit | undefined {
    const { archive } = this;
    const { values } = archive;
    if (values.length <= center.length) return undefined;
    if (values.length < countTerms(center.length))
      return {
        model: leastCurved(
          values.map((_, i) => archive.point(i)),
          values,
          center,
        ),
      };

    if (this.narrow?.center === center && !archive.isMixture) this.narrow.update();
    else this.narrow = new Regression(archive, center);
    if (this.narrow.condition() <= MAX_CONDITION)
      return { model: this.narrow.model(), residual: this.narrow.residual() };
    for (let width = WIDENING; width <= MAX_WIDTH; width *= WIDENING) {
      const wide = new Regression(archive, center, width);
      if (wide.condition() <= MAX_CONDITION) return { model: wide.model() };
    }
    return undefined;
  }
}

/** (4.3): the interpolant whose Hessian has the least Frobenius norm, up to a constant. */
export function leastCurved(
  points: readonly Point[],
  values: readonly number[],
  center: Point,
): Quadratic {
  const least = Math.min(...values);
  const changes = Float64Array.from(values, (value) => value - least);
  return fitLeastFrobenius(points, changes, enclosingBall(points, center));
}
