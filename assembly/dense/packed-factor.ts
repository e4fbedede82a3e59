// The finished columns of a Cholesky factor, in strips of four rows, each stored column by column.
// A product of two strips reads both in order, so it needs no packing and little address arithmetic.
import { at, zero } from '../shared/access';
import { reserve } from '../memory';
import { multiplyAdd } from '../shared/vector';
import { addTiles, TILE } from './tiles';

const COLUMN_BYTES: usize = TILE << 3;

/** Pushes strips for `rows` rows on the scratch stack, `span` doubles apart. */
export function reserveStrips(rows: i32, span: i32): usize {
  const strips = reserve((rows / TILE) * span);
  // A short last strip is read whole, and stray subnormal numbers would slow the product.
  if (rows % TILE) zero(reserve(span), span);
  return strips;
}

/** The address of entry (row, column). */
export function stripEntry(strips: usize, span: i32, row: i32, column: i32): usize {
  return at(strips, (row >> 2) * span + column * TILE + (row & 3));
}

function subtractFromRow(row: usize, left: v128, right: v128): void {
  v128.store(row, f64x2.sub(v128.load(row), left));
  v128.store(row, f64x2.sub(v128.load(row, 16), right), 16);
}

/** C −= S·Tᵀ, where S is `rows` × `depth` and T is its first strip. `depth` is positive. */
export function subtractStrips(
  rows: i32,
  depth: i32,
  strips: usize,
  span: i32,
  c: usize,
  cRow: i32,
): void {
  const end = at(strips, depth * TILE);
  for (let strip = strips; rows > 0; rows -= TILE) {
    if (ASC_FEATURE_SIMD) {
      let left0 = f64x2.splat(0),
        left1 = left0,
        left2 = left0,
        left3 = left0;
      let right0 = left0,
        right1 = left0,
        right2 = left0,
        right3 = left0;
      let p = strip;
      let q = strips;
      do {
        const left = v128.load(q);
        const right = v128.load(q, 16);
        const entry0 = v128.load64_splat(p),
          entry1 = v128.load64_splat(p, 8),
          entry2 = v128.load64_splat(p, 16),
          entry3 = v128.load64_splat(p, 24);
        left0 = multiplyAdd(left0, entry0, left);
        right0 = multiplyAdd(right0, entry0, right);
        left1 = multiplyAdd(left1, entry1, left);
        right1 = multiplyAdd(right1, entry1, right);
        left2 = multiplyAdd(left2, entry2, left);
        right2 = multiplyAdd(right2, entry2, right);
        left3 = multiplyAdd(left3, entry3, left);
        right3 = multiplyAdd(right3, entry3, right);
        p += COLUMN_BYTES;
        q += COLUMN_BYTES;
      } while (q !== end);
      inline.always(subtractFromRow(c, left0, right0));
      if (rows > 1) inline.always(subtractFromRow(at(c, cRow), left1, right1));
      if (rows > 2) inline.always(subtractFromRow(at(c, 2 * cRow), left2, right2));
      if (rows > 3) inline.always(subtractFromRow(at(c, 3 * cRow), left3, right3));
    } else {
      addTiles(min(rows, TILE), 1, depth, -1, strip, 1, TILE, strips, TILE, 0, c, cRow);
    }
    strip = at(strip, span);
    c = at(c, TILE * cRow);
  }
}
