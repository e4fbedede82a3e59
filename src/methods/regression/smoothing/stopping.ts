// The paper runs until its budget ends. This stops once sampling error cannot move the minimum far.
import { changeAlong } from '../../../models/quadratic/quadratic.js';
import type { Average } from '../../../models/smoothed/archive.js';
import { countTerms } from '../../../models/quadratic/basis.js';
import { add, distance, norm } from '../../../numerics/vector.js';
import type { Point } from '../../contract.js';
import { stepInBox } from '../box-step.js';
import type { Fit } from './modeller.js';
import type { Sampler } from './sampler.js';

/** In units of σ. */
const DEFAULT_TOLERANCE = 0.1;
/** The effective samples that make a residual worth trusting: per term, and besides. */
const EVIDENCE = { perTerm: 3, least: 20 };
/** In units of σ: how far from the iterate the model is trusted to place the minimum. */
const TRUSTED = 0.5;
const STANDARD_ERRORS = 2;
/** A decrease this small beside the spread of the samples is no reason to move. */
const NEGLIGIBLE = 1e-12;

/** The model's minimum, if it is near and stays within the tolerance when a slope is off by its error. */
export function locatedMinimum(
  { model, residual }: Fit,
  here: Average,
  sampler: Sampler,
): Point | undefined {
  const { center, gradient } = model;
  const tolerance = sampler.tolerance ?? DEFAULT_TOLERANCE;
  const evidence = EVIDENCE.least + EVIDENCE.perTerm * countTerms(gradient.length);
  if (residual === undefined || tolerance === 0 || here.size < evidence) return undefined;
  const floor = NEGLIGIBLE * Math.sqrt(here.variance) + Number.EPSILON * Math.abs(here.value);
  const radius = 2 * (TRUSTED + tolerance);
  const best = stepInBox(model, radius, sampler);
  // Along a flat direction the step is arbitrary, and gains nothing.
  const step = -changeAlong(model, best) > floor ? best : sampler.origin;
  if (norm(step) > Math.max(TRUSTED, tolerance)) return undefined;

  const error = (STANDARD_ERRORS * residual) / Math.sqrt(here.size);
  const isSettled = gradient.every((_, axis) =>
    [error, -error].every((shift) => {
      const tilted = {
        ...model,
        gradient: gradient.map((slope, i) => (i === axis ? slope + shift : slope)),
      };
      const other = stepInBox(tilted, radius, sampler);
      return (
        distance(other, step) <= tolerance ||
        changeAlong(tilted, step) - changeAlong(tilted, other) <= floor
      );
    }),
  );
  return isSettled ? sampler.inBox(add(center, step)) : undefined;
}
