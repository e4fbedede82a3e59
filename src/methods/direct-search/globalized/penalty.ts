// Section 3: the simplex moves in the box over L = f + Σ λᵢ max(0, gᵢ), whose λ grow as it goes.
import { clampToBox, filled, isInBox } from '../../../numerics/vector.js';
import type { Point, Problem, Sample } from '../../contract.js';
import type { Landscape, Simplex, Vertex } from '../simplex/simplex.js';
import type { GlobalizedNelderMeadOptions } from './options.js';

/** By default an update adds at most this share of the ratio of the slopes of f and gᵢ. */
const RELATIVE_STEP = 0.5;

export class PenalizedBox implements Landscape {
  /** Empty until an evaluation succeeds. */
  penalties: Float64Array = new Float64Array(0);
  private steps: Float64Array = new Float64Array(0);
  private best: Sample | undefined = undefined;

  constructor(
    private readonly box: Problem,
    private readonly options: GlobalizedNelderMeadOptions,
  ) {}

  /** (A.4) */
  confine(x: Point): boolean {
    const { lower, upper } = this.box;
    if (isInBox(x, lower, upper)) return false;
    clampToBox(x, lower, upper, x);
    return true;
  }

  /** (11) */
  merit({ value, inequalities }: Sample): number {
    let merit = value;
    for (let i = 0; i < inequalities.length; i++)
      if (inequalities[i] > 0) merit += this.penalties[i] * inequalities[i];
    return merit;
  }

  /** (12) */
  observe(sample: Sample, vertices: readonly Vertex[]): void {
    const { inequalities } = sample;
    if (inequalities.length === 0) return;
    let best = this.best ?? sample;
    if (this.merit(sample) > this.merit(best)) return;
    for (let i = 0; i < inequalities.length; i++)
      if (inequalities[i] > 0) this.penalties[i] += this.steps[i] * inequalities[i];
    if (this.merit(sample) <= this.merit(best)) best = sample;
    for (const vertex of vertices)
      if (this.merit(vertex.sample) < this.merit(best)) best = vertex.sample;
    this.best = best;
  }

  /** Makes room for the inequalities, once a successful sample shows how many there are. */
  prepare({ inequalities: { length } }: Sample): void {
    if (this.penalties.length === length) return;
    const { penalties } = this.options;
    this.penalties =
      typeof penalties === 'number' ? filled(length, penalties) : Float64Array.from(penalties);
    this.steps = filled(length, this.options.penaltyStep ?? 0);
  }

  /** Whether the steps are ours to choose, and the best simplex yet is wholly outside an inequality. */
  isTooSoft({ best, vertices }: Simplex): boolean {
    return (
      this.options.penaltyStep === undefined &&
      best.sample.violation > this.box.constraintTolerance &&
      this.merit(best.sample) <= this.merit(this.best ?? best.sample) &&
      best.sample.inequalities.some((_, i) =>
        vertices.every(({ sample }) => !(sample.inequalities[i] <= 0)),
      )
    );
  }

  /**
   * Sets the step of each inequality that the first sample breaks. Where a search comes to rest,
   * the ratio of the slopes of f and gᵢ is near λᵢ, so λᵢ grows geometrically whatever its scale.
   */
  stiffen(samples: readonly Sample[]): void {
    const spreadOf = (values: number[]): number => Math.max(...values) - Math.min(...values);
    const rise = spreadOf(samples.map(({ value }) => value)) || Math.abs(samples[0].value) || 1;
    samples[0].inequalities.forEach((breach, i) => {
      if (breach <= 0) return;
      const change = spreadOf(samples.map(({ inequalities }) => inequalities[i])) || breach;
      this.steps[i] = (RELATIVE_STEP * rise) / change / Math.max(change, breach);
    });
  }
}
