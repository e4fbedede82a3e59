// Steps 3 to 6: the 2m moves from a point of the simplex, the greedy choice, and the clean-up.
import { createMatrix, row } from '../../../numerics/matrix.js';
import { filled } from '../../../numerics/vector.js';
import type { Point, Sample, Steps } from '../../contract.js';
import { evaluate } from '../../shared/samples.js';
import { normalize, type Region } from './regions.js';

/** Without this slack, a share of 1 − 1e-16 could not make the unit step to another vertex. */
const ROUNDING = 1 + 1e-12;

export interface Position {
  readonly shares: Float64Array;
  readonly value: number;
}

/** Move i < m lowers share i, and move m + i raises it. So ties go to a lowering, as in step 5. */
export class Moves {
  private readonly requests: Point[];
  private readonly scratch: Float64Array;
  /** The step that each move last took from `centre`. It found nothing, so is not taken again. */
  private readonly tried: Float64Array;
  private centre: Position | undefined = undefined;

  constructor(
    private readonly region: Region,
    private readonly smallestStep: number,
    private readonly sparsity: number,
  ) {
    const m = region.start.length;
    const block = createMatrix(2 * m, region.extents.length);
    this.requests = Array.from({ length: 2 * m }, (_, move) => row(block, move));
    this.scratch = new Float64Array(m);
    this.tried = filled(2 * m, Infinity);
  }

  /** One iteration, whose moves are one batch. Returns `from` if none is better. */
  *iterate(from: Position, step: number, decay: number): Steps<Position> {
    const { region, requests, scratch, tried } = this;
    if (from !== this.centre) tried.fill(Infinity);
    this.centre = from;
    const moves = this.chooseSteps(from.shares, step, decay);
    if (moves.length === 0) return from;
    const samples = yield moves.map((move) =>
      region.place(this.apply(move, from.shares, scratch), requests[move]),
    );
    let best = 0;
    for (let k = 1; k < moves.length; k++) if (samples[k].value < samples[best].value) best = k;
    if (!(samples[best].value < from.value)) return from;
    const shares = this.apply(moves[best], from.shares, new Float64Array(scratch.length));
    return yield* this.cleanUp(shares, samples[best]);
  }

  /** Shortens each move's step until it stays on the simplex, and lists the moves that are new. */
  private chooseSteps(shares: Float64Array, globalStep: number, decay: number): number[] {
    const { tried, sparsity, smallestStep } = this;
    const m = shares.length;
    const large = this.countLarge(shares);
    let [least, secondLeast] = [Infinity, Infinity];
    for (const share of shares) {
      if (share <= sparsity) continue;
      secondLeast = Math.min(secondLeast, Math.max(least, share));
      least = Math.min(least, share);
    }
    const moves: number[] = [];
    for (let move = 0; move < 2 * m; move++) {
      const share = shares[move % m];
      const partners = large - Number(share > sparsity);
      if (partners === 0 || tried[move] <= globalStep) continue;
      const room = move < m ? share : partners * (share === least ? secondLeast : least);
      let step = room * ROUNDING > smallestStep ? globalStep : 0;
      while (step > room * ROUNDING) step /= decay;
      tried[move] = step;
      if (step > smallestStep) moves.push(move);
    }
    return moves;
  }

  /** One share changes by the move's step, and the other large ones make up for it equally. */
  private apply(move: number, shares: Float64Array, out: Float64Array): Float64Array {
    const { sparsity } = this;
    const m = shares.length;
    const i = move % m;
    const change = move < m ? -this.tried[move] : this.tried[move];
    const each = change / (this.countLarge(shares) - Number(shares[i] > sparsity));
    for (let j = 0; j < m; j++)
      out[j] = shares[j] > sparsity ? Math.max(shares[j] - each, 0) : shares[j];
    out[i] = Math.max(shares[i] + change, 0);
    return out;
  }

  /** Step 6: the large shares divide up the small ones. This may raise f, but never into a failure. */
  private *cleanUp(shares: Float64Array, { value }: Sample): Steps<Position> {
    const { sparsity } = this;
    const crumbs = shares.reduce((total, share) => (share > sparsity ? total : total + share), 0);
    if (crumbs > 0) {
      const each = crumbs / this.countLarge(shares);
      const cleaned = normalize(shares.map((share) => (share > sparsity ? share + each : 0)));
      const sample = yield* evaluate(this.region.place(cleaned, this.requests[0]));
      if (!sample.failed) return { shares: cleaned, value: sample.value };
    }
    return { shares: normalize(shares), value };
  }

  /** A new run divides its steps differently, so what was tried says nothing about it. */
  forget(): void {
    this.centre = undefined;
  }

  private countLarge(shares: Float64Array): number {
    let count = 0;
    for (let j = 0; j < shares.length; j++) if (shares[j] > this.sparsity) count++;
    return count;
  }
}
