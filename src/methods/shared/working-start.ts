// Recovery from a start at which the objective fails.
import { pow } from '../../kernels/elementary.js';
import { projectOntoPolyhedron } from '../../kernels/quadratic-program.js';
import { clampToBox, equal } from '../../numerics/vector.js';
import type { BatchSearch, Point, Problem, Request, Sample } from '../contract.js';
import { naturalSteps } from './frames.js';
import { bestOf } from './samples.js';

/** Probe distances, as powers of two of the first step: outwards mostly, and now and then far in. */
const PROBE_SCALES = [1, 2, 3, 3, 4, 4, 5, -2, 3, 4, 6, 7, -6, 9, 12];

/** The point to try when `attempt` others have failed. It meets the bounds and linear constraints. */
export function probe(problem: Problem, attempt: number): Point {
  const { start, lower, upper, linear, random, dimension } = problem;
  const reach = pow(2, PROBE_SCALES[Math.floor(attempt / 2) % PROBE_SCALES.length]);
  const steps = naturalSteps(problem);
  // Failures often lie on one side of one variable, so some probes move a single variable.
  const axis = attempt % 4 === 3 ? random.integer(dimension) : undefined;
  const x = start.map((value, i) => {
    if (axis !== undefined && axis !== i) return value;
    const span = reach * steps[i];
    return random.uniform(Math.max(lower[i], value - span), Math.min(upper[i], value + span));
  });
  return (
    (linear && projectOntoPolyhedron(x, linear, lower, upper)) ?? clampToBox(x, lower, upper, x)
  );
}

/**
 * Runs a local method. If its first batch holds the start and that fails, this finds a point that
 * works and runs the method afresh from there, with the evaluations so far added to its history.
 * So `search` never sees its start fail in its first batch.
 */
export function* fromWorkingStart(
  problem: Problem,
  search: (problem: Problem) => BatchSearch,
  nextProbe: (problem: Problem, attempt: number) => Request = probe,
): BatchSearch {
  const steps = search(problem);
  let step = steps.next();
  if (step.done) return step.value;
  const samples = yield step.value;
  if (!samples.some(({ failed, x }) => failed && equal(x, problem.start))) {
    for (step = steps.next(samples); !step.done;) step = steps.next(yield step.value);
    return step.value;
  }

  const tried: Sample[] = [...samples];
  for (
    let attempt = 0, latest = samples;
    latest.every(({ failed }) => failed);
    tried.push(...latest)
  ) {
    latest = yield Array.from({ length: Math.min(problem.parallel, 64) }, () =>
      nextProbe(problem, attempt++),
    );
  }
  const { x } = bestOf(tried, problem.constraintTolerance);
  return yield* search({ ...problem, start: x, history: [...problem.history, ...tried] });
}
