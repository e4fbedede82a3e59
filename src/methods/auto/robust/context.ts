import type { Design, Observation, ScenarioRecord } from '../../constrained/scenarios/record.js';
import type { Problem } from '../../contract.js';
import type { Chart } from './chart.js';
import type { Gauge } from './gauge.js';
import type { Views } from './views.js';

/** What all the descents of one run share. */
export interface Context {
  readonly problem: Problem;
  readonly record: ScenarioRecord;
  readonly chart: Chart;
  readonly gauge: Gauge;
  readonly views: Views;
}

/** Only the latest evaluations serve the models, so that time per step levels off. */
const POOL = 2000;

export function poolOf({ record }: Context): Observation[] {
  return record.successes.slice(-POOL);
}

export function isFeasible({ problem }: Context, { worst, violation }: Design): boolean {
  return worst !== undefined && violation <= problem.constraintTolerance;
}

/** Free of failures first, then feasible, then least violation, then least worst value. */
export function isBetterDesign(context: Context, design: Design, other: Design): boolean {
  if (!design.worst) return false;
  const [fails, otherFails] = [design, other].map(({ failures }) => failures.length > 0);
  if (fails !== otherFails) return otherFails;
  const isTied =
    design.violation === other.violation ||
    (isFeasible(context, design) && isFeasible(context, other));
  return isTied ? design.value < other.value : design.violation < other.violation;
}
