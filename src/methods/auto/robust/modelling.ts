// Fits the models about every anchor, and poses the robust problem on them.
import { addScaled } from '../../../numerics/vector.js';
import type { Plane } from '../../constrained/scenarios/minimax.js';
import type { Design, Observation } from '../../constrained/scenarios/record.js';
import type { Anchor } from './anchors.js';
import { type Context, poolOf } from './context.js';
import { JointModel } from './joint-model.js';
import { Piece } from './piece.js';
import { Planner } from './planner.js';
import type { View } from './views.js';

/** A constraint is left out if this many times its linear change cannot bring it to 0. */
const MARGIN = 3;
/** In a smaller region than this, models still take their curvature from points this far off. */
const LEAST_LENGTH = 0.3;

export function poseProblem(
  context: Context,
  centre: Design,
  anchors: readonly Anchor[],
  radius: number,
  fence: readonly Plane[],
): Planner {
  const { chart, gauge, record } = context;
  const pool = poolOf(context);
  const pieces = anchors.flatMap((anchor, index) =>
    piecesOf(context, anchor, index === 0, centre, pool, radius),
  );
  const climbers = record.set.members
    ? []
    : pieces.filter(({ output }) => gauge.isUncertain(output));
  const climb = (step: Float64Array): void => {
    const x = addScaled(
      centre.x,
      1,
      step.map((move, i) => move * chart.steps[i]),
    );
    // A model speaks for a scenario only if no other anchor is nearer to it.
    for (const piece of climbers) {
      piece.climb(step, record.set, (v) => {
        const own = chart.squaredDistance(piece.anchor.observation, x, v);
        return anchors.every(({ observation }) => chart.squaredDistance(observation, x, v) >= own);
      });
    }
  };
  const limits = chart.limits(centre.x, radius);
  return new Planner(
    pieces,
    climb,
    gauge,
    { ...limits, walls: [...limits.walls, ...fence] },
    radius,
  );
}

/** An output that no scenario changes needs a piece at the first anchor alone. */
function piecesOf(
  { chart, gauge, views }: Context,
  anchor: Anchor,
  isFirst: boolean,
  centre: Design,
  pool: readonly Observation[],
  radius: number,
): Piece[] {
  const { observation, reach } = anchor;
  const offset = chart.move(observation.design.x, centre.x);
  const models = new Map<View, JointModel>();
  const pieces: Piece[] = [];
  for (let k = 0; k < gauge.count; k++) {
    if (!isFirst && !gauge.isUncertain(k)) continue;
    const view = views.of(k);
    const model =
      models.get(view) ??
      new JointModel(observation, pool, view, gauge, Math.max(radius, LEAST_LENGTH));
    models.set(view, model);
    const change = model
      .gradient(k)
      .reduce(
        (sum, slope, i) =>
          sum + Math.abs(slope) * (i < offset.length ? radius + Math.abs(offset[i]) : reach),
        0,
      );
    if (k === 0 || model.base[k] + MARGIN * change >= 0)
      pieces.push(new Piece(anchor, k, model, offset));
  }
  return pieces;
}
