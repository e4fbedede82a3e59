// Comparisons whose outcome a processor cannot predict. Positive doubles are ordered like their bits,
// and engines choose between integers without a branch, which they do not for doubles.
import { at } from './access';

const INFINITY_BITS: u64 = 0x7ff0000000000000;

/** The bits of a number from 0 to Infinity, and 0 for a negative one or NaN. */
function rankOf(bits: u64): u64 {
  return select<u64>(bits, 0, bits <= INFINITY_BITS);
}

/** The greater of a value and a positive `floor`, which is also the result for NaN. */
export function greater(value: f64, floor: f64): f64 {
  return reinterpret<f64>(max(rankOf(reinterpret<u64>(value)), reinterpret<u64>(floor)));
}

/** The index of the first greatest value, or `fallback` if none is positive. */
export function indexOfGreatest(count: i32, values: usize, fallback: i32): i32 {
  let index = fallback;
  let greatest: u64 = 0;
  for (let i = 0; i < count; i++) {
    const rank = rankOf(load<u64>(at(values, i)));
    index = select(i, index, rank > greatest);
    greatest = max(rank, greatest);
  }
  return index;
}
