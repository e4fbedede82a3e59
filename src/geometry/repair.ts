import { eliminationGrowth, orthogonalGrowth } from '../models/geometry/growth.js';
import { conditioningOf } from '../models/geometry/poisedness.js';
import { repairSet as select } from '../models/geometry/repair.js';
import { basisMatrix, countTerms } from '../models/quadratic/basis.js';
import { type OptionReader, readOptions } from '../validation/option-reader.js';
import {
  checkPoints,
  checkTerms,
  type Points,
  readUnitSet,
  type RegionOptions,
} from './sample-set.js';

export interface RepairOptions extends RegionOptions {
  /** Default 2. */
  readonly degree?: 1 | 2;
  /** Algorithm 5.1, Algorithm 5.2, or Powell's rule. Default `'lu'`. */
  readonly method?: 'lu' | 'qr' | 'lagrange';
  /** The least pivot that keeps a point: below ¼, or below 1 for degree 1. Default 0.1. */
  readonly threshold?: number;
  /** For `'lagrange'`: how large a point's polynomial may be. Above 1; default 10. */
  readonly lambda?: number;
  /** For `'qr'`: tries a whole basis of the null space for each point. */
  readonly wholeNullSpace?: boolean;
  /** Takes new points from a short list instead of solving trust-region problems. */
  readonly enumerate?: boolean;
}

export interface Repair {
  /** The repaired set. The first point is unchanged. */
  readonly points: number[][];
  /** For each of those, its index among the given points, or −1 if it is new. */
  readonly sources: number[];
  /** The new points, which can be evaluated as one batch. */
  readonly added: number[][];
  /** The indices of the given points that were left out. */
  readonly dropped: number[];
  /** The diagonal of the LU factorization for `'lu'`, and otherwise of the QR factorization. */
  readonly pivots: number[];
  /** That factorization's growth factor. `inverseNorm` is at most this over the least pivot. */
  readonly growth: number;
  readonly inverseNorm: number;
}

/** Makes a well-poised set from any number of points, and keeps as many of them as it can. */
export function repairSet(points: Points, options: RepairOptions = {}): Repair {
  const given = checkPoints(points);
  const { set, ...choices } = readOptions(options, '', (read) => ({
    set: readUnitSet(given, read),
    ...readChoices(read),
  }));
  const size = countTerms(given[0].length, choices.degree);
  checkTerms(size);

  const { points: chosen, sources } = select(set.points, set.region, choices);
  const repaired = chosen.map((z, i) =>
    sources[i] < 0 ? set.toUser(z) : Array.from(given[sources[i]]),
  );
  const matrix = basisMatrix(chosen, set.region, size);
  const kept = new Set(sources);
  return {
    points: repaired,
    sources,
    added: repaired.filter((_, i) => sources[i] < 0).map((x) => x.slice()),
    dropped: [...given.keys()].filter((i) => !kept.has(i)),
    ...(choices.method === 'lu' ? eliminationGrowth(matrix) : orthogonalGrowth(matrix)),
    inverseNorm: conditioningOf(matrix).inverseNorm,
  };
}

function readChoices(read: OptionReader): Omit<RepairOptions, keyof RegionOptions> {
  const degree = read.integer('degree', { min: 1, max: 2 }) === 1 ? 1 : 2;
  return {
    degree,
    method: read.choice('method', ['lu', 'qr', 'lagrange']) ?? 'lu',
    threshold: read.number('threshold', { above: 0, below: degree === 1 ? 1 : 0.25 }),
    lambda: read.number('lambda', { above: 1 }),
    wholeNullSpace: read.flag('wholeNullSpace'),
    enumerate: read.flag('enumerate'),
  };
}
