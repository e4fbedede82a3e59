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
import { at, copy, get, set } from './shared/access';
import { norm, swap } from './shared/vector';

/** A downdated norm is recomputed when its square has shrunk by √ε (Drmač and Bujanović, 2008). */
const STALE_NORM: f64 = 1.5e-8;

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
  const norms = reserve(columns);
  const exactNorms = reserve(columns);
  for (let j = 0; j < columns; j++) {
    store<i32>(order + (usize(j) << 2), j);
    set(norms, j, norm(rows, at(a, j * rows)));
  }
  copy(exactNorms, norms, columns);
  for (let j = 0; j < min(rows, columns); j++) {
    let pivot = j;
    for (let k = j + 1; k < columns; k++) if (get(norms, k) > get(norms, pivot)) pivot = k;
    if (pivot !== j) {
      swap(rows, at(a, j * rows), at(a, pivot * rows));
      swapIntegers(order + (usize(j) << 2), order + (usize(pivot) << 2));
      set(norms, pivot, get(norms, j));
      set(exactNorms, pivot, get(exactNorms, j));
    }
    eliminateColumn(rows, j, columns, a, taus);
    for (let k = j + 1; k < columns; k++) {
      inline.always(downdateNorm(rows - j, at(a, k * rows + j), at(norms, k), at(exactNorms, k)));
    }
  }
  releaseScratch(mark);
}

function swapIntegers(first: usize, second: usize): void {
  const kept = load<i32>(first);
  store<i32>(first, load<i32>(second));
  store<i32>(second, kept);
}

/** Takes the first entry of `column` out of its running norm. */
function downdateNorm(length: i32, column: usize, running: usize, lastExact: usize): void {
  const before = load<f64>(running);
  if (before === 0) return;
  const share = load<f64>(column) / before;
  const kept = 1 - share * share;
  const shrinkage = before / load<f64>(lastExact);
  if (kept * shrinkage * shrinkage > STALE_NORM) {
    store<f64>(running, before * sqrt(kept));
  } else {
    store<f64>(running, norm(length - 1, at(column, 1)));
    store<f64>(lastExact, load<f64>(running));
  }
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
