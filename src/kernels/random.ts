import { log } from './elementary.js';
import { norm, scale } from '../numerics/vector.js';

const TWO_TO_32 = 4294967296;

/** A seeded generator (the small fast counting generator, sfc32), the same on every engine. */
export class Random {
  private a = 0;
  private b: number;
  private c: number;
  private counter = 1;

  /** `seed` is any safe integer. */
  constructor(seed: number) {
    this.b = seed | 0;
    this.c = Math.floor(seed / TWO_TO_32) | 0;
    for (let i = 0; i < 15; i++) this.next();
  }

  /** Uniform on [lower, upper). */
  uniform(lower: number = 0, upper: number = 1): number {
    const fraction = ((this.next() >>> 11) * TWO_TO_32 + this.next()) / 9007199254740992;
    return lower + fraction * (upper - lower);
  }

  /** Uniform on 0, 1, …, count − 1. */
  integer(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** Standard normal, by the polar method. */
  normal(): number {
    for (;;) {
      const u = this.uniform(-1, 1);
      const v = this.uniform(-1, 1);
      const squared = u * u + v * v;
      if (squared > 0 && squared < 1) return u * Math.sqrt((-2 * log(squared)) / squared);
    }
  }

  /** Uniform on the unit sphere. */
  direction(dimension: number): Float64Array {
    const vector = new Float64Array(dimension).map(() => this.normal());
    return scale(vector, 1 / norm(vector), vector);
  }

  /** Uniform in a finite box. */
  inBox(lower: Float64Array, upper: Float64Array): Float64Array {
    return lower.map((low, i) => this.uniform(low, upper[i]));
  }

  /** The numbers 0 to count − 1, in random order. */
  permutation(count: number): number[] {
    const order: number[] = [];
    for (let i = 0; i < count; i++) {
      const j = this.integer(i + 1);
      order[i] = order[j];
      order[j] = i;
    }
    return order;
  }

  private next(): number {
    const result = (this.a + this.b + this.counter) | 0;
    this.counter = (this.counter + 1) | 0;
    this.a = this.b ^ (this.b >>> 9);
    this.b = (this.c + (this.c << 3)) | 0;
    this.c = (((this.c << 21) | (this.c >>> 11)) + result) | 0;
    return result >>> 0;
  }
}
