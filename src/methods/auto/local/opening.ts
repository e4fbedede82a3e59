// The first moves: one along each axis of the region, repeated where its length proves wrong.
import { clamp, distance, filled, norm } from '../../../numerics/vector.js';
import type { Domain, Point, Request, Sample } from '../../contract.js';
import { movesAlong } from './coverage.js';
import type { Region } from './region.js';
import type { Setting } from './stage.js';
import { T } from './tuning.js';

const MAX_TRIES = 9;

/** An earlier point farther than this many first steps says nothing of the slope here. */
const USEFUL_DISTANCE = 30;

/** A box wider than this says nothing about its variable's size. */
const LOOSE_BOX = 1e10;

/** A tenth of each variable's size: its start or the spread of earlier points, and else its range. */
export function firstSteps(
  { start, lower, upper, initialStep }: Domain,
  history: readonly Sample[],
): Float64Array {
  return start.map((value, i) => {
    const width = upper[i] - lower[i];
    if (initialStep) return Math.min(initialStep[i], width / 2);
    const spread = history.reduce(
      (most, { x, failed }) => (failed ? most : Math.max(most, Math.abs(x[i] - value))),
      0,
    );
    const size = Math.max(Math.abs(value), spread) || (width < LOOSE_BOX ? width / 2 : 1);
    return Math.min((T.first ?? 0.1) * size, width / 4);
  });
}

export class Opening {
  private readonly queue: number[];
  private readonly tries: Float64Array;
  /** For each axis, how much its move changed the objective and each constraint. */
  private readonly effects: (number[] | undefined)[] = [];
  private isUnchecked = false;
  private readonly outstanding = new Map<Request, { axis: number; from: Sample }>();

  /** Enough `history` replaces the opening, and sets the radius. */
  constructor(
    private readonly setting: Setting,
    private readonly region: Region,
    private readonly first: Sample,
    history: readonly Sample[],
  ) {
    const { dimension } = region;
    const distances = history
      .filter(({ failed }) => !failed)
      .map(({ x }) => norm(region.toLocal(x)))
      .filter((length) => length > 0 && length < USEFUL_DISTANCE)
      .sort((a, b) => a - b);
    const isWarm = distances.length > dimension / 2;
    if (isWarm)
      region.radius = clamp(distances[Math.min(distances.length - 1, dimension)], 1e-4, 1);
    this.queue = Array.from({ length: isWarm ? 0 : dimension }, (_, axis) => axis);
    this.tries = filled(dimension, 0);
  }

  /** The next move from the region's centre, while any is left. Changes up to `noise` mean nothing. */
  next(from: Sample, noise: number): Point | undefined {
    const { region } = this;
    if (this.isUnchecked && this.outstanding.size + this.queue.length === 0 && noise >= 0)
      this.correctLengths(noise);
    for (let axis; (axis = this.queue.shift()) !== undefined;) {
      const direction = new Float64Array(region.dimension);
      direction[axis] = 1;
      const moves = movesAlong(direction, 1, region.walls(1));
      if (moves.length === 0) continue;
      const x = region.toPoint(moves[this.effects[axis] ? 0 : this.tries[axis] % moves.length]);
      this.outstanding.set(x, { axis, from });
      return x;
    }
    return undefined;
  }

  /** Ignores a request that is not its own. */
  record(request: Request, sample: Sample): void {
    const move = this.outstanding.get(request);
    if (!move) return;
    const { axis, from } = move;
    this.outstanding.delete(request);
    if (!sample.failed) this.effects[axis] = effectsOf(from, sample);
    else if (!this.effects[axis]) this.retry(axis, this.tries[axis] % 2 === 1 ? 0.2 : 1);
    this.isUnchecked = !this.setting.problem.initialStep;
  }

  close(): void {
    this.outstanding.clear();
    this.queue.length = 0;
    this.isUnchecked = false;
  }

  private retry(axis: number, factor: number): void {
    if (++this.tries[axis] >= MAX_TRIES) return;
    this.region.stretch(axis, factor);
    this.queue.push(axis);
  }

  /** A start of 0, or one tiny by accident, gives no scale. Its effect beside the others' does. */
  private correctLengths(noise: number): void {
    const { region } = this;
    const { problem: domain, steps } = this.setting;
    const { value, residuals } = this.first;
    this.isUnchecked = false;
    if (region.dimension < domain.dimension) return;
    const level = residuals.length > 0 ? Math.sqrt(Math.abs(value)) : Math.abs(value);
    const measured = this.effects.filter((effects) => effects !== undefined);
    const ranked = (measured[0] ?? []).map((_, o) =>
      measured.map((effects) => effects[o]).sort((a, b) => a - b),
    );
    const typical = ranked.map((effects) => effects[effects.length >> 1]);
    const gentle = Math.max(level, ranked[0]?.[(measured.length - 1) >> 1] ?? 0);

    const factors = this.effects.map((effects, axis) => {
      if (!effects) return 1;
      const isGuess = domain.start[axis] === 0;
      if (isGuess && gentle > 0 && effects[0] > 1e4 * gentle)
        return Math.max(1e-8, Math.sqrt(gentle / effects[0]) / 10);
      const share = Math.max(
        ...effects.map(
          (effect, o) =>
            effect / Math.max(typical[o], o === 0 ? (T.level ?? 1e-4) * level : 0) || 0,
        ),
      );
      const isDrowned = effects[0] < (T.drown ?? 3) * noise;
      if (share > (T.faint ?? 1e-3) && !isDrowned) return 1;
      const width = domain.upper[axis] - domain.lower[axis];
      const longest = width < LOOSE_BOX ? width / 10 : isGuess && share > 0 ? Infinity : 0.1;
      const factor = Math.min(
        longest / region.reach(axis),
        isDrowned ? (T.drownGrow ?? 10) : (T.parity ?? 0.3) / share,
      );
      return factor > 5 ? factor : 1;
    });
    factors.forEach((factor, axis) => {
      if (factor === 1) return;
      this.effects[axis] = undefined;
      this.retry(axis, factor);
      steps[axis] = region.reach(axis);
    });
  }
}

function effectsOf(from: Sample, to: Sample): number[] {
  const changes = (before: Float64Array, after: Float64Array): number[] =>
    Array.from(before, (value, k) => Math.abs(after[k] - value));
  const objective = Math.max(
    distance(from.residuals, to.residuals),
    from.residuals.length > 0 ? 0 : Math.abs(to.value - from.value),
  );
  return [
    objective,
    ...changes(from.inequalities, to.inequalities),
    ...changes(from.equalities, to.equalities),
  ];
}
