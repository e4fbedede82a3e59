// The inner loops of every matrix product: 4 × 4 tiles of the result, held in registers.
import { at, get, set } from '../shared/access';
import { firstLanes, getPair, multiplyAdd, secondLanes } from '../shared/vector';

export const TILE = 4;

function addToRow(row: usize, factor: v128, left: v128, right: v128): void {
  v128.store(row, multiplyAdd(v128.load(row), factor, left));
  v128.store(row, multiplyAdd(v128.load(row, 16), factor, right), 16);
}

/**
 * C += alpha·A·B, where B is `panels` panels of four columns. Entry (i, k) of A is at
 * i·aRow + k·aColumn, and row k of panel p starts at p·bPanel + k·bRow. `depth` is positive.
 */
export function addTiles(
  rows: i32,
  panels: i32,
  depth: i32,
  alpha: f64,
  a: usize,
  aRow: i32,
  aColumn: i32,
  b: usize,
  bRow: i32,
  bPanel: i32,
  c: usize,
  cRow: i32,
): void {
  if (ASC_FEATURE_SIMD) {
    const aStep = usize(aColumn) << 3;
    const bStep = usize(bRow) << 3;
    const cStep = usize(cRow) << 3;
    for (let i = 0; i < rows; i += TILE) {
      // A short last tile repeats its last row, and does not store the repeats.
      const last = rows - 1 - i;
      const first = at(a, i * aRow);
      const offset1 = usize(min(1, last) * aRow) << 3;
      const offset2 = usize(min(2, last) * aRow) << 3;
      const offset3 = usize(min(3, last) * aRow) << 3;
      for (let panel = 0; panel < panels; panel++) {
        let left0 = f64x2.splat(0),
          left1 = left0,
          left2 = left0,
          left3 = left0;
        let right0 = left0,
          right1 = left0,
          right2 = left0,
          right3 = left0;
        let p = first;
        let q = at(b, panel * bPanel);
        const end = at(q, depth * bRow);
        do {
          const left = v128.load(q);
          const right = v128.load(q, 16);
          let entry = v128.load64_splat(p);
          left0 = multiplyAdd(left0, entry, left);
          right0 = multiplyAdd(right0, entry, right);
          entry = v128.load64_splat(p + offset1);
          left1 = multiplyAdd(left1, entry, left);
          right1 = multiplyAdd(right1, entry, right);
          entry = v128.load64_splat(p + offset2);
          left2 = multiplyAdd(left2, entry, left);
          right2 = multiplyAdd(right2, entry, right);
          entry = v128.load64_splat(p + offset3);
          left3 = multiplyAdd(left3, entry, left);
          right3 = multiplyAdd(right3, entry, right);
          p += aStep;
          q += bStep;
        } while (q !== end);
        const factor = f64x2.splat(alpha);
        const tile = at(c, i * cRow + panel * TILE);
        inline.always(addToRow(tile, factor, left0, right0));
        if (last > 0) inline.always(addToRow(tile + cStep, factor, left1, right1));
        if (last > 1) inline.always(addToRow(tile + 2 * cStep, factor, left2, right2));
        if (last > 2) inline.always(addToRow(tile + 3 * cStep, factor, left3, right3));
      }
    }
  } else {
    for (let i = 0; i < rows; i += 2) {
      for (let panel = 0; panel < panels; panel++) {
        const tile = at(c, i * cRow + panel * TILE);
        const more = i + 1 < rows;
        inline.always(
          addScalarTile(
            more,
            depth,
            alpha,
            at(a, i * aRow),
            aRow,
            aColumn,
            at(b, panel * bPanel),
            bRow,
            tile,
            cRow,
          ),
        );
      }
    }
  }
}

/** Without SIMD, the same eight registers hold a tile of two rows, or one if `both` is false. */
function addScalarTile(
  both: bool,
  depth: i32,
  alpha: f64,
  a: usize,
  aRow: i32,
  aColumn: i32,
  b: usize,
  bRow: i32,
  c: usize,
  cRow: i32,
): void {
  let top0: f64 = 0,
    top1: f64 = 0,
    top2: f64 = 0,
    top3: f64 = 0;
  let bottom0: f64 = 0,
    bottom1: f64 = 0,
    bottom2: f64 = 0,
    bottom3: f64 = 0;
  const below = both ? aRow : 0;
  do {
    const top = get(a, 0);
    const bottom = get(a, below);
    const b0 = load<f64>(b),
      b1 = load<f64>(b, 8),
      b2 = load<f64>(b, 16),
      b3 = load<f64>(b, 24);
    top0 += top * b0;
    top1 += top * b1;
    top2 += top * b2;
    top3 += top * b3;
    bottom0 += bottom * b0;
    bottom1 += bottom * b1;
    bottom2 += bottom * b2;
    bottom3 += bottom * b3;
    a = at(a, aColumn);
    b = at(b, bRow);
  } while (--depth);
  inline.always(addToScalarRow(c, alpha, top0, top1, top2, top3));
  if (both) inline.always(addToScalarRow(at(c, cRow), alpha, bottom0, bottom1, bottom2, bottom3));
}

function addToScalarRow(row: usize, alpha: f64, x0: f64, x1: f64, x2: f64, x3: f64): void {
  set(row, 0, get(row, 0) + alpha * x0);
  set(row, 1, get(row, 1) + alpha * x1);
  set(row, 2, get(row, 2) + alpha * x2);
  set(row, 3, get(row, 3) + alpha * x3);
}

/** Copies `width` ≤ 4 columns of B to a contiguous panel. A narrow one repeats its last column. */
export function packPanel(
  depth: i32,
  width: i32,
  b: usize,
  bRow: i32,
  bColumn: i32,
  panel: usize,
): void {
  const column1 = min(1, width - 1) * bColumn;
  const column2 = min(2, width - 1) * bColumn;
  const column3 = (width - 1) * bColumn;
  let k = 0;
  if (ASC_FEATURE_SIMD) {
    if (bRow === 1) {
      for (; k + 1 < depth; k += 2) {
        const pair0 = getPair(b, 0),
          pair1 = getPair(b, column1),
          pair2 = getPair(b, column2),
          pair3 = getPair(b, column3);
        v128.store(panel, firstLanes(pair0, pair1));
        v128.store(panel, firstLanes(pair2, pair3), 16);
        v128.store(panel, secondLanes(pair0, pair1), 32);
        v128.store(panel, secondLanes(pair2, pair3), 48);
        b = at(b, 2);
        panel = at(panel, 2 * TILE);
      }
    } else if (bColumn === 1 && width === TILE) {
      for (; k < depth; k++) {
        v128.store(panel, v128.load(b));
        v128.store(panel, v128.load(b, 16), 16);
        b = at(b, bRow);
        panel = at(panel, TILE);
      }
    }
  }
  for (; k < depth; k++) {
    store<f64>(panel, get(b, 0));
    store<f64>(panel, get(b, column1), 8);
    store<f64>(panel, get(b, column2), 16);
    store<f64>(panel, get(b, column3), 24);
    b = at(b, bRow);
    panel = at(panel, TILE);
  }
}
