// Maps an axis's values onto 0…1, and chooses its ticks. It takes any doubles, 1e-300 to 1e300.
import { formatNumber, shorten } from '../format.js';

const PADDING = 0.05;
const MAX_CATEGORY_LENGTH = 16;
/** A range narrower than this share of its size is treated as one point. */
const RESOLUTION = 1e-13;

export type Range = readonly [number, number];

export interface Axis {
  readonly label?: string;
  readonly log?: boolean;
  readonly integer?: boolean;
  /** Names for the values 0, 1, 2, … */
  readonly categories?: readonly string[];
  /** By default, that of the data. */
  readonly range?: Range;
}

export interface Tick {
  readonly position: number;
  readonly label: string;
}

/** The least and greatest of the values that the axis can show. */
export function extent(columns: readonly ArrayLike<number>[], log: boolean = false): Range {
  let [least, greatest] = [Infinity, -Infinity];
  for (const column of columns) {
    for (let i = 0; i < column.length; i++) {
      const value = column[i];
      if (!Number.isFinite(value) || (log && value <= 0)) continue;
      least = Math.min(least, value);
      greatest = Math.max(greatest, value);
    }
  }
  return least <= greatest ? [least, greatest] : [1, 1];
}

export class Scale {
  /** `low` and `high` are exponents on a log axis. They are used in halves, which cannot overflow. */
  private constructor(
    private readonly axis: Axis,
    private readonly low: number,
    private readonly high: number,
  ) {}

  /** The whole of an axis, with a margin. */
  static covering(axis: Axis, columns: readonly ArrayLike<number>[]): Scale {
    if (axis.categories) return new Scale(axis, -0.5, axis.categories.length - 0.5);
    const range = axis.range ?? extent(columns, axis.log);
    const [low, high] = axis.log ? range.map(Math.log10) : range;
    const pointMargin = axis.log || axis.integer || low === 0 ? 1 : Math.abs(low) / 10;
    const margin = isResolved(low, high) ? PADDING * high - PADDING * low : pointMargin;
    const limit = Number.MAX_VALUE;
    return new Scale(axis, Math.max(low - margin, -limit), Math.min(high + margin, limit));
  }

  /** A linear scale with no margin. */
  static spanning(low: number, high: number): Scale {
    return new Scale({}, low, high);
  }

  /** The part between two positions. */
  zoomed(from: number, to: number): Scale {
    const [low, high] = [from, to].map((share) => this.low * (1 - share) + this.high * share);
    return isResolved(low, high) ? new Scale(this.axis, low, high) : this;
  }

  /** On a log axis, 0 and below are at −Infinity. */
  position(value: number): number {
    const plain = this.axis.log ? Math.log10(Math.max(value, 0)) : value;
    return (plain / 2 - this.low / 2) / (this.high / 2 - this.low / 2);
  }

  /** Round values, about `count` of them. */
  ticks(count: number): Tick[] {
    const { log, integer, categories } = this.axis;
    const { low, high } = this;
    let values: number[];
    if (!log) values = multiples(low, high, count, Boolean(integer || categories));
    else if (high - low < 1) values = multiples(10 ** low, 10 ** high, count, Boolean(integer));
    else {
      const leads = 2 * (high - low) <= count && high - low < 3 ? [1, 2, 5] : [1];
      const exponents = multiples(low - 1, high, count + 1, true);
      values = exponents.flatMap((power) => leads.map((lead) => Number(`${lead}e${power}`)));
    }
    const label = (value: number): string =>
      categories ? shorten(categories[value] ?? '', MAX_CATEGORY_LENGTH) : formatNumber(value, 15);
    return values
      .map((value) => ({ position: this.position(value), label: label(value) }))
      .filter(({ position }) => position >= 0 && position <= 1);
  }
}

function isResolved(low: number, high: number): boolean {
  return high - low > Math.max(RESOLUTION * Math.abs(low), 1e-300);
}

/** The multiples in a range of a step that is 1, 2 or 5 times a power of ten. */
function multiples(low: number, high: number, count: number, whole: boolean): number[] {
  const rough = Math.max(high / count - low / count, whole ? 1 : 0);
  if (!(rough > 0 && rough < Infinity)) return [];
  const power = Math.floor(Math.log10(rough));
  const lead = [1, 2, 5].find((lead) => Number(`${lead}e${power}`) >= 0.8 * rough) ?? 10;
  const step = Number(`${lead}e${power}`);
  const first = Math.ceil(low / step);
  const length = Math.floor(high / step) - first + 1;
  return Array.from({ length }, (_, i) => Number(`${(first + i) * lead}e${power}`));
}
