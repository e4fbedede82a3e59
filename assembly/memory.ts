// Linear memory holds static data, then the resident workspace, then a stack of scratch arrays.
import { zero } from './shared/access';

declare function outOfMemory(bytes: f64): void;

const PAGE_BYTES: u64 = 65536;
const MAXIMUM_PAGES: u64 = 32768;

let scratchFloor: usize = 0;
let scratchTop: usize = 0;
let capacity: u64 = 0;

function grow(end: u64): void {
  const pages = (end + PAGE_BYTES - 1) / PAGE_BYTES;
  if (pages > MAXIMUM_PAGES) outOfMemory(f64(end));
  const missing = i32(pages) - memory.size();
  // Growing is slow and detaches every view, so take spare room where the host allows it.
  if (missing > 0 && memory.grow(missing + (memory.size() >> 1)) < 0 && memory.grow(missing) < 0) {
    outOfMemory(f64(end));
  }
  capacity = u64(memory.size()) * PAGE_BYTES;
}

/** The address of the resident workspace. It is the same for all, so they may hold pointers. */
export function workspaceAddress(): usize {
  return (__heap_base + 63) & ~63;
}

/** Makes room for a workspace of `count` doubles, and empties the scratch stack. */
export function sizeWorkspace(count: i32): void {
  scratchTop = workspaceAddress();
  reserve(count);
  scratchFloor = scratchTop;
}

export function clearScratch(): void {
  scratchTop = scratchFloor;
}

/** Pushes `count` uninitialised doubles on the scratch stack, aligned to 16 bytes. */
export function reserve(count: i32): usize {
  const address = scratchTop;
  const end = u64(address) + (((u64(count) << 3) + 15) & ~15);
  if (end > capacity) grow(end);
  scratchTop = usize(end);
  return address;
}

/** Pushes `count` zeros on the scratch stack. */
export function reserveZeros(count: i32): usize {
  const address = reserve(count);
  zero(address, count);
  return address;
}

/** A kernel that reserves scratch takes a mark first, and releases it before it returns. */
export function markScratch(): usize {
  return scratchTop;
}

export function releaseScratch(mark: usize): void {
  scratchTop = mark;
}
