// The first points, (3.8) to (3.10), in two batches. The first step is 1 on every axis.
import type { Problem, Steps } from '../../contract.js';
import { firstMoveInBox, movedAlong } from '../box-steps.js';
import { fillFailures, sampleAround } from '../failures.js';
import { LagrangeSet } from './lagrange.js';

export function* sampleFirstPoints(problem: Problem): Steps<LagrangeSet> {
  const { start, dimension: n } = problem;
  const along = (i: number, moves: number[]): number => firstMoveInBox(problem, start, i, moves);
  const firsts = Array.from(start, (_, i) => movedAlong(start, i, along(i, [1, -1])));
  const [centre, ...near] = yield* sampleAround(start, [start, ...firsts]);

  // Where the first move went downhill the rest go the same way, and otherwise back.
  const leading: number[] = [];
  const points = near.map(({ x, value }, i) => {
    const move = x[i] - start[i];
    const isDownhill = value < centre.value;
    leading.push(isDownhill ? move : along(i, [-move, move]));
    const moves = isDownhill ? [2 * move, -move] : [-move, 2 * move];
    return movedAlong(start, i, along(i, [...moves, move / 2]));
  });
  for (let p = 0; p < n; p++) {
    for (let q = p + 1; q < n; q++) {
      points.push(movedAlong(movedAlong(start, p, leading[p]), q, leading[q]));
    }
  }
  const samples = [centre, ...near, ...(yield* sampleAround(start, points))];
  const values = Float64Array.from(samples, ({ value }) => value);
  return new LagrangeSet(
    samples.map(({ x }) => x),
    fillFailures(values),
  );
}
