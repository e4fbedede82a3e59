import { doubles, read, stage, Workspace, write } from './memory.js';

/** A matrix that stays in WASM memory, for a method that makes one or two passes over it per step. */
export class ResidentMatrix {
  private readonly workspace: Workspace;

  /** All zero at first. */
  constructor(
    readonly rows: number,
    readonly columns: number,
  ) {
    this.workspace = new Workspace(rows * columns);
  }

  /** Overwrites whole rows, from row i on. */
  setRows(i: number, values: Float64Array): void {
    write(this.rowAddress(i), values);
  }

  column(j: number, out: Float64Array = new Float64Array(this.rows)): Float64Array {
    const start = (this.rowAddress(0) >> 3) + j;
    const heap = doubles();
    for (let i = 0; i < this.rows; i++) out[i] = heap[start + i * this.columns];
    return out;
  }

  /** Aᵀ·x */
  combineRows(x: Float64Array, out: Float64Array = new Float64Array(this.columns)): Float64Array {
    const { rows, columns } = this;
    const kernels = this.workspace.enter();
    const y = kernels.reserve(columns);
    kernels.multiplyTransposedVector(
      rows,
      columns,
      kernels.workspaceAddress(),
      columns,
      stage(x),
      y,
    );
    return read(y, out);
  }

  /** Adds `factor` times row `source` to row `target`. */
  addRow(target: number, factor: number, source: number): void {
    const [to, from] = [this.rowAddress(target), this.rowAddress(source)];
    const kernels = this.workspace.enter();
    const one = kernels.reserve(1);
    doubles()[one >> 3] = 1;
    kernels.updateRankOne(1, this.columns, to, this.columns, factor, one, from);
  }

  /** A += alpha·x·yᵀ */
  updateRankOne(alpha: number, x: Float64Array, y: Float64Array): void {
    const { rows, columns } = this;
    const kernels = this.workspace.enter();
    kernels.updateRankOne(
      rows,
      columns,
      kernels.workspaceAddress(),
      columns,
      alpha,
      stage(x),
      stage(y),
    );
  }

  /**
   * For the inverse H of a symmetric matrix: makes it that of the matrix whose row and column t are
   * w, with d on the diagonal. `product` is H·w, and `beta` is d − wᵀH·w, where wₜ is still the
   * entry for the old point t.
   */
  updateKktInverse(t: number, product: Float64Array, beta: number): void {
    const column = this.column(t);
    const kernels = this.workspace.enter();
    const excess = stage(product);
    doubles()[(excess >> 3) + t] -= 1;
    const address = kernels.workspaceAddress();
    kernels.updateKktInverse(
      0,
      this.rows,
      address,
      stage(column),
      excess,
      column[t],
      beta,
      product[t],
    );
  }

  private rowAddress(i: number): number {
    return this.workspace.enter().workspaceAddress() + 8 * i * this.columns;
  }
}
