import type { Domain, Point } from '../../contract.js';
import { firstMoveInBox, movedAlong } from '../box-steps.js';

/** The centre, then a move each way along every axis, then sums of two moves: `count` in all. */
export function stencil(domain: Domain, centre: Point, radius: number, count: number): Point[] {
  const n = centre.length;
  const points = [centre];
  const moves = centre.map((_, i) => {
    const reach = Math.min(radius, (domain.upper[i] - domain.lower[i]) / 2);
    return firstMoveInBox(domain, centre, i, [reach, -reach]);
  });
  // With n + 1 points or more, every axis gets one before any gets two.
  const pairedAxes = count > n ? count - n - 1 : n;
  moves.forEach((move, i) => {
    points.push(movedAlong(centre, i, move));
    const second = firstMoveInBox(domain, centre, i, [-move, 2 * move, move / 2]);
    if (i < pairedAxes) points.push(movedAlong(centre, i, second));
  });
  for (let gap = 1; points.length < count; gap++) {
    for (let p = 0; p + gap < n; p++) {
      points.push(movedAlong(movedAlong(centre, p, moves[p]), p + gap, moves[p + gap]));
    }
  }
  return points.slice(0, count);
}
