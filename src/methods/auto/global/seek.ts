// Seeks the allowed point of a box with the highest score: by sampling, mutating, and then climbing.
import { exp } from '../../../kernels/elementary.js';
import type { Point } from '../../contract.js';
import { minimizeSmooth } from '../../shared/minimize-smooth.js';
import type { Score } from './surrogate.js';
import type { Box, Terrain } from './terrain.js';
import { G } from './tuning.js';

interface Candidate {
  readonly x: Point;
  readonly score: number;
}

export interface Quest {
  readonly score: Score;
  readonly box: Box;
  /** Good points, whose neighbourhoods get a closer look. */
  readonly seeds: readonly Point[];
  readonly accepts: (x: Point) => boolean;
}

/** The most variables that one climb moves. */
const MOST_CLIMBED = 20;
const DIFFERENCE_STEP = 1e-5;

export function seek(terrain: Terrain, quest: Quest): Point | undefined {
  const { box, seeds, score, accepts } = quest;
  const { random } = terrain.problem;
  const count = Math.min(G.most ?? 100, (G.base ?? 20) + (G.each ?? 6) * terrain.dimension);
  const draw = (make: (k: number) => Point): Point[] =>
    Array.from({ length: count }, (_, k) => terrain.settle(make(k), box)).filter(
      (x) => x !== undefined,
    );
  const rank = (points: Point[], earlier: Candidate[] = []): Candidate[] => {
    const scores = points.length > 0 ? score(points) : [];
    const scored = points.map((x, j) => ({ x, score: scores[j] }));
    const kept: Candidate[] = [];
    for (const candidate of [...earlier, ...scored].sort((a, b) => b.score - a.score)) {
      const isDistinct = kept.every(({ x }) => x.some((value, i) => value !== candidate.x[i]));
      if (isDistinct && accepts(candidate.x) && kept.push(candidate) === 3) break;
    }
    return kept;
  };

  let leaders = rank([
    ...draw(() => box.lower.map((_, i) => terrain.across(box, i, random.uniform()))),
    ...(seeds.length > 0
      ? draw((k) => mutate(terrain, seeds[k % 2 && (k >> 1) % seeds.length], box))
      : []),
  ]);
  const rounds =
    terrain.discrete.includes(true) || terrain.problem.linear
      ? (G.discreteRounds ?? 4)
      : (G.rounds ?? 1);
  for (let round = 0; round < rounds && leaders.length > 0; round++) {
    const parents = leaders;
    leaders = rank(
      draw((k) => mutate(terrain, parents[k % parents.length].x, box)),
      parents,
    );
  }
  const climbed = [
    ...leaders.slice(0, G.climbs ?? 1).map(({ x }) => x),
    ...seeds.slice(0, G.seedClimb ?? 0),
  ].map((x) => terrain.settle(climb(terrain, quest, x), box));
  return rank(
    climbed.filter((x) => x !== undefined),
    leaders,
  )[0]?.x;
}

/** Moves one variable, a few or all of them, by a length of any order up to the box's. */
function mutate({ problem, dimension }: Terrain, parent: Point, box: Box): Point {
  const { random, integer, categorical } = problem;
  const x = parent.slice();
  const moves = [1, 1, 2, dimension][random.integer(4)];
  const length = exp(-random.uniform(0, moves === 1 ? 2 : 4));
  for (let move = 0; move < moves; move++) {
    const i = moves === dimension ? move : random.integer(dimension);
    const width = box.upper[i] - box.lower[i];
    const step = length * width * random.uniform(-1, 1);
    if (categorical[i])
      x[i] =
        moves > 2 && Math.abs(step) < width / 8 ? x[i] : box.lower[i] + random.integer(width + 1);
    else x[i] += integer[i] && moves <= 2 ? step + Math.sign(step) / 2 : step;
    // Reflecting keeps candidates from piling up on the faces.
    if (!integer[i])
      x[i] =
        x[i] < box.lower[i]
          ? 2 * box.lower[i] - x[i]
          : x[i] > box.upper[i]
            ? 2 * box.upper[i] - x[i]
            : x[i];
  }
  return x;
}

/** Quasi-Newton ascent in the continuous variables, with differences taken as one batch. */
function climb(terrain: Terrain, { score, box }: Quest, start: Point): Point {
  const axes = terrain.problem.random
    .permutation(terrain.dimension)
    .filter((i) => !terrain.discrete[i] && box.upper[i] > box.lower[i])
    .slice(0, MOST_CLIMBED);
  const widths = axes.map((i) => box.upper[i] - box.lower[i]);
  const place = (z: Float64Array): Point => {
    const x = start.slice();
    axes.forEach((i, k) => (x[i] = z[k] >= 1 ? box.upper[i] : box.lower[i] + z[k] * widths[k]));
    return x;
  };
  const descent = (z: Float64Array, gradient?: Float64Array): number => {
    const x = place(z);
    if (!gradient) return -score([x])[0];
    const steps = z.map((share) => (share > 0.5 ? -DIFFERENCE_STEP : DIFFERENCE_STEP));
    const nearby = axes.map((i, k) =>
      x.map((value, j) => (j === i ? value + steps[k] * widths[k] : value)),
    );
    const scores = score([x, ...nearby]);
    steps.forEach((step, k) => (gradient[k] = (scores[0] - scores[k + 1]) / step));
    return -scores[0];
  };
  const z = Float64Array.from(axes, (i, k) => (start[i] - box.lower[i]) / widths[k]);
  const cube = { lower: z.map(() => 0), upper: z.map(() => 1) };
  const effort = { maxIterations: (G.climb ?? 5) + axes.length, tolerance: 1e-3, firstStep: 0.03 };
  return place(axes.length > 0 ? minimizeSmooth(descent, z, cube, effort).x : z);
}
