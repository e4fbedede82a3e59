// The first moves: one along each axis of the region, repeated where its length proves wrong.
import { distance, filled } from '../../../numerics/vector.js';
import type { Domain, Sample } from '../../contract.js';
import { movesAlong } from './coverage.js';
import type { Region } from './region.js';
import { T } from './tuning.js';

const MAX_TRIES = 5;

/** A box wider than this says nothing about its variable's size. */
const LOOSE_BOX = 1e10;

/** A tenth of each variable's size, which is its start or, where that is 0, its range. */
export function firstSteps({ start, lower, upper, initialStep }: Domain): Float64Array {
  return start.map((value, i) => {
    const width = upper[i] - lower[i];
    const size = Math.abs(value) || (width < LOOSE_BOX ? width / 2 : 1);
    return initialStep
      ? Math.min(initialStep[i], width / 2)
      : Math.min((T.first ?? 0.1) * size, width / 4);
  });
}

export class Opening {
  private readonly queue: number[];
  private readonly tries: Float64Array;
  /** For each axis, how much its move changed the objective and each constraint. */
  private readonly effects: (number[] | undefined)[] = [];
  private outstanding = 0;

  constructor(
    private readonly domain: Domain,
    private readonly region: Region,
  ) {
    this.queue = Array.from({ length: region.dimension }, (_, axis) => axis);
    this.tries = filled(region.dimension, 0);
  }

  /** The next axis and the move along it, while any is left. */
  next(): { axis: number; z: Float64Array } | undefined {
    const { region } = this;
    for (let axis; (axis = this.queue.shift()) !== undefined;) {
      const direction = new Float64Array(region.dimension);
      direction[axis] = 1;
      const moves = movesAlong(direction, 1, region.walls(1));
      if (moves.length === 0) continue;
      this.outstanding++;
      return { axis, z: moves[this.effects[axis] ? 0 : this.tries[axis] % moves.length] };
    }
    return undefined;
  }

  record(axis: number, from: Sample, sample: Sample): void {
    this.outstanding--;
    if (!sample.failed) this.effects[axis] = effectsOf(from, sample);
    else if (!this.effects[axis]) this.retry(axis, this.tries[axis] % 2 === 1 ? 0.2 : 1);
    if (this.outstanding === 0 && this.queue.length === 0 && !this.domain.initialStep)
      this.correctLengths(from);
  }

  private retry(axis: number, factor: number): void {
    if (++this.tries[axis] >= MAX_TRIES) return;
    this.region.stretch(axis, factor);
    this.queue.push(axis);
  }

  /** A start of 0, or one tiny by accident, gives no scale. Its effect beside the others' does. */
  private correctLengths({ value, residuals }: Sample): void {
    const { region, domain } = this;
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
      if (share > (T.faint ?? 1e-3)) return 1;
      const width = domain.upper[axis] - domain.lower[axis];
      const longest = width < LOOSE_BOX ? width / 10 : isGuess && share > 0 ? Infinity : 0.1;
      const factor = Math.min(longest / region.reach(axis), (T.parity ?? 0.3) / share);
      return factor > 5 ? factor : 1;
    });
    factors.forEach((factor, axis) => {
      if (factor === 1) return;
      this.effects[axis] = undefined;
      this.retry(axis, factor);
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
