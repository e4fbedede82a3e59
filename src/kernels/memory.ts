// Moves arrays between JavaScript and WASM memory. Views of that memory detach when it grows, so
// none leaves src/kernels: everything that callers hold is an ordinary array, owned by the garbage
// collector.
import type { KernelExports } from './generated/exports.js';
import { instance } from './instance.js';

export type { KernelExports };

/** Below this length a loop beats making a view to copy from. */
const SHORT_COPY = 48;

let doubleView = new Float64Array(0);
let integerView = new Int32Array(0);

/** All of WASM memory, indexed by `address >> 3`. Valid until the next kernel call or `stage`. */
export function doubles(): Float64Array {
  if (doubleView.length === 0) doubleView = new Float64Array(instance().memory.buffer);
  return doubleView;
}

/** All of WASM memory, indexed by `address >> 2`. Valid until the next kernel call or `stage`. */
export function integers(): Int32Array {
  if (integerView.length === 0) integerView = new Int32Array(instance().memory.buffer);
  return integerView;
}

/** Opens a wrapper's use of scratch memory. Whatever was staged before is gone. */
export function begin(): KernelExports {
  const kernels = instance();
  kernels.clearScratch();
  return kernels;
}

/** Copies the first `count` values to new scratch memory, and returns their address. */
export function stage(source: Float64Array, count: number = source.length): number {
  const address = instance().reserve(count);
  write(address, source, count);
  return address;
}

export function stageIntegers(source: Int32Array): number {
  const address = instance().reserve((source.length + 1) >> 1);
  integers().set(source, address >> 2);
  return address;
}

export function write(address: number, source: Float64Array, count: number = source.length): void {
  const heap = doubles();
  const start = address >> 3;
  if (count < SHORT_COPY) for (let i = 0; i < count; i++) heap[start + i] = source[i];
  else heap.set(count === source.length ? source : source.subarray(0, count), start);
}

/** Copies `count` values from `address` into `target`, and returns it. */
export function read(
  address: number,
  target: Float64Array,
  count: number = target.length,
): Float64Array {
  const heap = doubles();
  const start = address >> 3;
  if (count < SHORT_COPY) for (let i = 0; i < count; i++) target[i] = heap[start + i];
  else target.set(heap.subarray(start, start + count));
  return target;
}

export function readIntegers(address: number, target: Int32Array): Int32Array {
  const heap = integers();
  for (let i = 0; i < target.length; i++) target[i] = heap[(address >> 2) + i];
  return target;
}

/**
 * State that stays in WASM memory between calls, for kernels too quick to afford staging it.
 * One workspace is resident at a time, always at `workspaceAddress()`. It is copied out to an array
 * of its own when another takes a turn, so nothing is ever freed by hand.
 */
export class Workspace {
  private static resident: Workspace | undefined;
  private parked: Float64Array | undefined;

  /** A workspace of `count` doubles, all zero at first. */
  constructor(private readonly count: number) {}

  /** Like `begin`, and makes this workspace resident. */
  enter(): KernelExports {
    this.claim();
    return begin();
  }

  /** Only makes it resident, for kernels that empty the scratch stack themselves. */
  claim(): void {
    if (Workspace.resident !== this) this.moveIn();
  }

  private moveIn(): void {
    const kernels = instance();
    const address = kernels.workspaceAddress();
    const previous = Workspace.resident;
    if (previous)
      previous.parked = read(address, previous.parked ?? new Float64Array(previous.count));
    Workspace.resident = undefined;
    kernels.sizeWorkspace(this.count);
    if (this.parked) write(address, this.parked);
    else doubles().fill(0, address >> 3, (address >> 3) + this.count);
    Workspace.resident = this;
  }
}
