// A new typed array of more than 64 bytes costs a call to the system's allocator, which is slower
// than most of the arithmetic done on it. An iteration can carve all of its arrays from one block.

/** In doubles. Shorter arrays live on the JavaScript heap, and longer ones repay their own cost. */
const SHORTEST = 9;
const LONGEST = 4096;
const LARGEST_BLOCK = 32768;

let current: Blocks | undefined;

/** An array of zeros. */
export function allocate(length: number): Float64Array {
  return current && length >= SHORTEST && length <= LONGEST
    ? current.carve(length)
    : new Float64Array(length);
}

/**
 * Blocks are never reused, so their arrays are as safe to keep as any. But one array keeps its whole
 * block alive, so an iteration should not leave arrays in a list that grows.
 */
export class Blocks {
  private block: ArrayBuffer | undefined;
  private free = 0;
  /** What this iteration has taken, and what the last one took. */
  private taken = 0;
  private expected = 0;

  /** Runs an iteration, during which `allocate` carves from a block of about the size that the last needed. */
  during<Result>(iteration: () => Result): Result {
    const outer = current;
    makeCurrent(this);
    try {
      return iteration();
    } finally {
      makeCurrent(outer);
      this.expected = this.taken;
      this.taken = 0;
    }
  }

  carve(length: number): Float64Array {
    if (!this.block || length > this.free) {
      const wanted = Math.max(this.expected - this.taken, this.expected >> 2, 4 * SHORTEST);
      this.free = length + Math.min(wanted, LARGEST_BLOCK);
      this.block = new ArrayBuffer(8 * this.free);
    }
    this.taken += length;
    this.free -= length;
    return new Float64Array(this.block, 8 * this.free, length);
  }
}

function makeCurrent(blocks: Blocks | undefined): void {
  current = blocks;
}
