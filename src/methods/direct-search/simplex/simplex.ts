// The simplex of a Nelder–Mead search. An iteration reads each coordinate about once, so its O(n²)
// loops stay here: copying the vertices to the kernels would cost as much.
import { log } from '../../../kernels/elementary.js';
import { factorLu, luLogDeterminant } from '../../../kernels/lu.js';
import { createMatrix, type Matrix } from '../../../numerics/matrix.js';
import { squaredDistance } from '../../../numerics/vector.js';
import type { Point, Sample, Steps } from '../../contract.js';

/** The volume is carried from move to move, and measured afresh after this many times n of them. */
const MOVES_PER_MEASUREMENT = 20;

/** What a simplex moves over. */
export interface Landscape {
  /** Moves a trial point to where a vertex may lie, and says whether it had to. */
  confine?(x: Point): boolean;
  /** The point to evaluate for the vertex x, if that is not x itself. */
  locate?(x: Point, out: Point): Point;
  /** Sees each new sample, and may change `merit`. */
  observe?(sample: Sample, vertices: readonly Vertex[]): void;
  /** Less is better. */
  merit(sample: Sample): number;
}

export interface Vertex {
  readonly x: Point;
  /** Its row in the table of distances. */
  readonly slot: number;
  sample: Sample;
}

/** A point that might replace the worst vertex. */
export interface Candidate {
  readonly x: Point;
  /** The factor by which it would change the volume, or NaN if that is unknown. */
  stretch: number;
}

export class Simplex {
  readonly dimension: number;
  /** Best first. A new vertex comes after its equals. */
  readonly vertices: Vertex[];
  diameter = 0;
  private squaredFaceDiameter = 0;
  private readonly squaredLengths: Float64Array;
  private readonly centroid: Point;
  private readonly reflection: Candidate;
  private readonly alternative: Candidate;
  private readonly requests: Point[];
  private carriedLogVolume = NaN;
  private carriedMoves = 0;

  /** Takes over the n + 1 points. */
  constructor(
    points: readonly Point[],
    samples: readonly Sample[],
    private readonly landscape: Landscape,
  ) {
    const n = (this.dimension = points.length - 1);
    this.vertices = points.map((x, slot) => ({ x, slot, sample: samples[slot] }));
    this.squaredLengths = new Float64Array((n + 1) * (n + 1));
    this.centroid = new Float64Array(n);
    this.reflection = { x: new Float64Array(n), stretch: 1 };
    this.alternative = { x: new Float64Array(n), stretch: 1 };
    this.requests = landscape.locate ? points.map(() => new Float64Array(n)) : [];
    for (const sample of samples) landscape.observe?.(sample, this.vertices);
    for (const vertex of this.vertices) this.measureEdgesOf(vertex);
    this.settle();
  }

  get best(): Vertex {
    return this.vertices[0];
  }

  get worst(): Vertex {
    return this.vertices[this.dimension];
  }

  /** log |det| of the edges from any one vertex. */
  get logVolume(): number {
    if (Number.isNaN(this.carriedLogVolume)) {
      this.carriedLogVolume = luLogDeterminant(factorLu(this.edges()));
      this.carriedMoves = 0;
    }
    return this.carriedLogVolume;
  }

  /** The merit of the vertex of this rank, from 0. */
  meritAt(rank: number): number {
    return this.merit(this.vertices[rank].sample);
  }

  merit(sample: Sample): number {
    return this.landscape.merit(sample);
  }

  /** The squared distance between the vertices of two ranks. */
  squaredLength(rank: number, otherRank: number): number {
    const { vertices } = this;
    return this.squaredLengths[vertices[rank].slot * vertices.length + vertices[otherRank].slot];
  }

  /** Row i leads from the best vertex to that of rank i + 1. */
  edges(): Matrix {
    const { dimension: n, best } = this;
    const edges = createMatrix(n, n);
    for (let i = 0; i < n; i++) {
      const { x } = this.vertices[i + 1];
      for (let j = 0; j < n; j++) edges.data[i * n + j] = x[j] - best.x[j];
    }
    return edges;
  }

  /** The diameter that it would have with the candidate in place of the worst vertex. */
  diameterWith({ x }: Candidate): number {
    let squared = this.squaredFaceDiameter;
    for (let i = 0; i < this.dimension; i++)
      squared = Math.max(squared, squaredDistance(x, this.vertices[i].x));
    return Math.sqrt(squared);
  }

  /** Takes the centroid of all but the worst vertex, and returns the point x[μ] beyond it. */
  reflect(mu: number, weights?: Float64Array): Candidate {
    const { dimension: n, centroid } = this;
    const origin = this.best.x;
    // Summing edges keeps a coordinate exact when all the vertices share it, as on a bound.
    for (let j = 0; j < n; j++) centroid[j] = 0;
    for (let i = 1; i < n; i++) {
      const { x } = this.vertices[i];
      const weight = weights ? weights[i] : 1 / n;
      for (let j = 0; j < n; j++) centroid[j] += weight * (x[j] - origin[j]);
    }
    for (let j = 0; j < n; j++) centroid[j] += origin[j];
    return this.aim(mu, this.reflection);
  }

  /** x[μ] = centroid + μ (centroid − worst), on the line of the last reflection. */
  aim(mu: number, out: Candidate = this.alternative): Candidate {
    const { centroid } = this;
    const { x } = this.worst;
    for (let j = 0; j < x.length; j++) out.x[j] = centroid[j] + mu * (centroid[j] - x[j]);
    out.stretch = this.landscape.confine?.(out.x) ? NaN : Math.abs(mu);
    return out;
  }

  *evaluate(x: Point): Steps<Sample> {
    const sample = (yield [this.requestFor(x, 0)])[0];
    this.landscape.observe?.(sample, this.vertices);
    return sample;
  }

  replaceWorst({ x, stretch }: Candidate, sample: Sample): void {
    const { worst } = this;
    for (let j = 0; j < x.length; j++) worst.x[j] = x[j];
    worst.sample = sample;
    this.measureEdgesOf(worst);
    this.carryVolume(stretch === 1 ? 0 : log(stretch));
    this.settle();
  }

  /** Where `scaleAboutBest(factor)` puts x. */
  scaled(x: Point, factor: number, out: Point = this.alternative.x): Point {
    const origin = this.best.x;
    for (let j = 0; j < x.length; j++) out[j] = origin[j] + factor * (x[j] - origin[j]);
    return out;
  }

  /** A shrink, or with a factor of −1 a reflection of the whole simplex. */
  *scaleAboutBest(factor: number): Steps<void> {
    const moved = this.vertices.slice(1);
    const samples = yield moved.map(({ x }, i) => this.requestFor(this.scaled(x, factor, x), i));
    moved.forEach((vertex, i) => (vertex.sample = samples[i]));
    for (const sample of samples) this.landscape.observe?.(sample, this.vertices);
    for (const vertex of moved) this.measureEdgesOf(vertex);
    this.carryVolume(this.dimension * log(Math.abs(factor)));
    this.settle();
  }

  private requestFor(x: Point, index: number): Point {
    return this.landscape.locate?.(x, this.requests[index]) ?? x;
  }

  private carryVolume(change: number): void {
    const isStale = ++this.carriedMoves > MOVES_PER_MEASUREMENT * this.dimension;
    this.carriedLogVolume = isStale ? NaN : this.carriedLogVolume + change;
  }

  private measureEdgesOf({ x, slot }: Vertex): void {
    const { vertices, squaredLengths } = this;
    const size = vertices.length;
    for (const other of vertices) {
      const squared = squaredDistance(x, other.x);
      squaredLengths[slot * size + other.slot] = squaredLengths[other.slot * size + slot] = squared;
    }
  }

  /** Sorts by insertion, which is stable and takes one pass here, and finds the diameters. */
  private settle(): void {
    const { vertices, dimension: n } = this;
    for (let rank = 1; rank <= n; rank++) {
      const vertex = vertices[rank];
      const merit = this.merit(vertex.sample);
      let place = rank;
      for (; place > 0 && merit < this.meritAt(place - 1); place--)
        vertices[place] = vertices[place - 1];
      vertices[place] = vertex;
    }
    let longest = 0;
    for (let rank = 1; rank <= n; rank++) {
      this.squaredFaceDiameter = longest;
      const offset = vertices[rank].slot * (n + 1);
      for (let other = 0; other < rank; other++) {
        const squared = this.squaredLengths[offset + vertices[other].slot];
        if (squared > longest) longest = squared;
      }
    }
    this.diameter = Math.sqrt(longest);
  }
}
