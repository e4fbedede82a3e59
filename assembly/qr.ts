// Householder QR of a rows × columns matrix A. These kernels hold Aᵀ, contiguous: its row j becomes
// column j of R, followed by reflector j. There are min(rows, columns) reflectors.
import {
  accumulateReflectors,
  makeReflector,
  REFLECTOR_BLOCK,
  reflectRows,
  reflectRowsByBlock,
  setIdentity,
} from './dense/reflectors';
import { markScratch, releaseScratch, reserve } from './memory';
import { at, get, set } from './shared/access';
import { norm, swap } from './shared/vector';

/** What remains of a column has the length norm·√share, which is downdated without a root. */
@unmanaged
class ColumnRecord {
  index: f64 = 0;
  /** When it was last measured. */
  norm: f64 = 0;
  inverseNorm: f64 = 0;
  share: f64 = 0;
}

const RECORD_LENGTH = 4;
/** Below √ε, a share has lost too many digits to cancellation (Drmač and Bujanović, 2008). */
const STALE_SHARE: f64 = 1.5e-8;

/** Makes reflector j, and applies it to the columns before `end`. */
function eliminateColumn(rows: i32, j: i32, end: i32, a: usize, taus: usize): void {
  const diagonal = at(a, j * rows + j);
  const tau = makeReflector(rows - j, diagonal);
  set(taus, j, tau);
  reflectRows(end - j - 1, rows - j, diagonal, tau, at(diagonal, rows), rows);
}

export function factorQr(rows: i32, columns: i32, a: usize, taus: usize): void {
  const count = min(rows, columns);
  for (let start = 0; start < count; start += REFLECTOR_BLOCK) {
    const end = min(count, start + REFLECTOR_BLOCK);
    for (let j = start; j < end; j++) eliminateColumn(rows, j, end, a, taus);
    reflectRowsByBlock(
      columns - end,
      rows - start,
      end - start,
      at(a, start * rows + start),
      rows,
      at(taus, start),
      false,
      at(a, end * rows + start),
      rows,
    );
  }
}

/** Takes the longest remaining column at each step. Column j of Q·R is column `order[j]` of A. */
export function factorPivotedQr(
  rows: i32,
  columns: i32,
  a: usize,
  taus: usize,
  order: usize,
): void {
  const mark = markScratch();
  const records = reserve(RECORD_LENGTH * columns);
  for (let j = 0; j < columns; j++) {
    const column = recordOf(records, j);
    column.index = j;
    measure(column, rows, at(a, j * rows));
  }
  for (let j = 0; j < min(rows, columns); j++) {
    const pivot = findLongest(records, j, columns);
    swap(rows, at(a, j * rows), at(a, pivot * rows));
    swap(RECORD_LENGTH, at(records, j * RECORD_LENGTH), at(records, pivot * RECORD_LENGTH));
    eliminateColumn(rows, j, columns, a, taus);
    for (let k = j + 1; k < columns; k++) {
      const column = recordOf(records, k);
      const lost = get(a, k * rows + j) * column.inverseNorm;
      column.share -= lost * lost;
      if (column.share < STALE_SHARE) measure(column, rows - j - 1, at(a, k * rows + j + 1));
    }
  }
  for (let j = 0; j < columns; j++)
    store<i32>(order + (usize(j) << 2), i32(recordOf(records, j).index));
  releaseScratch(mark);
}

function recordOf(records: usize, j: i32): ColumnRecord {
  return changetype<ColumnRecord>(at(records, j * RECORD_LENGTH));
}

function measure(column: ColumnRecord, length: i32, entries: usize): void {
  column.norm = norm(length, entries);
  column.inverseNorm = 1 / max(column.norm, f64.MIN_NORMAL_VALUE);
  column.share = 1;
}

function findLongest(records: usize, first: i32, end: i32): i32 {
  let longest = first;
  let inverseNorm = recordOf(records, first).inverseNorm;
  let share = recordOf(records, first).share;
  for (let j = first + 1; j < end; j++) {
    const column = recordOf(records, j);
    const ratio = column.norm * inverseNorm;
    if (ratio * ratio * column.share > share) {
      longest = j;
      inverseNorm = column.inverseNorm;
      share = column.share;
    }
  }
  return longest;
}

/** Multiplies each of `vectors` contiguous vectors by Q, or by Qᵀ, given `count` reflectors. */
export function applyQ(
  rows: i32,
  count: i32,
  a: usize,
  taus: usize,
  transposed: bool,
  vectors: i32,
  x: usize,
): void {
  for (let done = 0; done < count; done += REFLECTOR_BLOCK) {
    const width = min(REFLECTOR_BLOCK, count - done);
    const j = transposed ? done : count - done - width;
    reflectRowsByBlock(
      vectors,
      rows - j,
      width,
      at(a, j * rows + j),
      rows,
      at(taus, j),
      !transposed,
      at(x, j),
      rows,
    );
  }
}

/** Writes the first `wanted` ≥ `count` columns of Q as the rows of `q`. */
export function formQ(rows: i32, count: i32, a: usize, taus: usize, wanted: i32, q: usize): void {
  setIdentity(wanted, rows, q);
  accumulateReflectors(wanted, rows, count, a, rows, taus, q, rows);
}
