// The trust-region descent on noisy data. The radius settles where the models' own error is about
// as large as the noise: any smaller would waste signal, and any larger would bias the answer.
import { exp } from '../../../kernels/elementary.js';
import type { LocalModel } from '../../../models/taylor/model.js';
import { matrixFromRows, row } from '../../../numerics/matrix.js';
import { clamp, dot, norm, square, subtract } from '../../../numerics/vector.js';
import type { Recommendation, Request, Sample } from '../../contract.js';
import { coveringMoves, uncoveredDirections } from './coverage.js';
import { Hazards } from './hazards.js';
import type { Noise } from './noise.js';
import { FAIR_RATIO, radiusAfter } from './radius.js';
import type { Region } from './region.js';
import type { Row } from './rows.js';
import { stretchesFor } from './shape.js';
import { Smoother } from './smoother.js';
import { FINISHED, type Setting, type Stage } from './stage.js';
import { computeStep, type Step } from './step.js';
import { T } from './tuning.js';

/** What was expected of a point when it was proposed. */
interface Forecast {
  readonly values?: Float64Array;
  readonly step?: { readonly gain: number; readonly radius: number; readonly length: number };
  readonly repeats?: Sample;
}

export class NoisyDescent implements Stage {
  expectedGain = Infinity;
  recommendation: Recommendation | undefined;
  private readonly smoother: Smoother;
  private readonly hazards: Hazards;
  private readonly pending = new Map<Request, Forecast>();
  private queue: [Request, Forecast][] = [];
  private lastStep: Step | undefined;
  private isAdvancing = false;
  private samples = 0;
  private lastRepeat = -Infinity;
  /** The noise in the merit, and the merit at the last clear gain. */
  private deviation = 0;
  private milestone = { merit: Infinity, samples: 0 };
  private deviations: Float64Array;

  constructor(
    private readonly setting: Setting,
    readonly region: Region,
    public centre: Sample,
    private readonly noise: Noise,
    private readonly isFinished: (idleSamples: number) => boolean,
  ) {
    this.smoother = new Smoother(region, setting.outputs, noise);
    this.hazards = new Hazards(region);
    this.smoother.pool.add(centre);
    this.deviations = noise.deviations(centre);
  }

  get noiseLevel(): number {
    const { noise, setting } = this;
    const count = setting.outputs.count - setting.outputs.firstResidual || 1;
    const isKnown = noise.repeats >= 2 || noise.assumed > 0;
    return isKnown ? Math.sqrt(2 * count) * noise.mainDeviation(this.centre) : NaN;
  }

  propose(): Request | typeof FINISHED | undefined {
    if (this.isFinished(this.samples - this.milestone.samples))
      return this.pending.size > 0 ? undefined : FINISHED;
    if (this.queue.length === 0) this.planRound();
    const next = this.queue.shift();
    if (!next) return this.pending.size > 0 ? undefined : FINISHED;
    this.pending.set(...next);
    return next[0];
  }

  receive(sample: Sample, request?: Request): void {
    const { region } = this;
    const forecast = request && this.pending.get(request);
    if (request) this.pending.delete(request);
    this.samples++;
    if (!forecast?.repeats) this.hazards.add(sample);
    if (sample.failed || this.smoother.pool.has(sample)) {
      if (forecast?.step) this.isAdvancing = false;
      region.radius *= 1 - 0.3 / region.dimension;
      return;
    }
    this.smoother.pool.add(sample);
    this.noise.noteBound(sample);
    if (forecast?.repeats) this.noise.record(forecast.repeats, sample);
    if (forecast?.values) this.judge(sample, forecast.values, forecast.step);
    else if (
      !forecast &&
      this.setting.merit.prefers(sample, this.centre, region.radius) &&
      !this.lastStep &&
      !this.recommendation
    )
      this.moveTo(sample);
  }

  private moveTo(sample: Sample): void {
    this.region.centre = (this.centre = sample).x;
  }

  private judge(sample: Sample, predicted: Float64Array, step: Forecast['step']): void {
    const { region, deviation } = this;
    const { outputs, merit } = this.setting;
    const observed = outputs.of(sample);
    const error = this.errorOf(subtract(observed, predicted));
    const tolerated = (T.kappa ?? 2) * deviation;
    // Noise in residuals raises their sum of squares, and noise in constraints their breach.
    const denoised = observed.map((value, o) =>
      o > 0 && o < outputs.firstResidual && Math.abs(value - predicted[o]) < 2 * this.deviations[o]
        ? predicted[o]
        : value,
    );
    const bias = outputs.hasResiduals ? dot(this.deviations, this.deviations) : 0;
    const shortfall = merit.of(denoised) - bias - merit.of(predicted);
    const isClear = step && step.gain > (T.clear ?? 3) * deviation;
    if (step) {
      this.hazards.embolden();
      this.isAdvancing = false;
      if (shortfall < Math.max((1 - FAIR_RATIO) * step.gain, (T.accept ?? 2.5) * deviation)) {
        this.moveTo(sample);
        this.isAdvancing = !!isClear;
        this.recommend(sample, predicted, isClear ? observed : predicted);
      }
    }
    if (isClear) {
      const ratio =
        1 - (Math.max(0, Math.abs(shortfall) - deviation) * Math.sign(shortfall)) / step.gain;
      const radius = radiusAfter(ratio, step.radius, step.length);
      region.radius = Math.max(radius, (error < tolerated ? 1 : (T.nshrink ?? 0.6)) * step.radius);
    } else {
      const excess = square(error / Math.max(tolerated, (T.gainShare ?? 0.5) * this.expectedGain));
      const change =
        excess > 1 ? -Math.min(T.cap ?? 3, excess - 1) : Math.max(0, 1 - square(error / tolerated));
      if (change < 0 || region.size < (T.maxSize ?? 30))
        region.radius *= exp(((T.eta ?? 0.3) * change || 0) / (region.dimension + 1));
    }
  }

  /** The Lagrangian's error. That of residuals counts by its size beside their noise. */
  private errorOf(errors: Float64Array): number {
    const { outputs, merit } = this.setting;
    let squared = square(errors[0]);
    merit.multipliers.forEach((multiplier, k) => (squared += square(multiplier * errors[1 + k])));
    if (outputs.hasResiduals) {
      const residuals = errors.subarray(outputs.firstResidual);
      const typical = dot(residuals, residuals) / residuals.length;
      squared += typical * (4 * Math.abs(this.centre.value) + 2 * residuals.length * typical);
    }
    return Math.sqrt(squared);
  }

  private recommend(sample: Sample, predicted: Float64Array, estimate: Float64Array): void {
    const { outputs, problem } = this.setting;
    const observed = outputs.of(sample);
    const values = observed.map((value, o) =>
      this.deviations[o] === 0
        ? value
        : o > 0 && o < outputs.firstResidual
          ? predicted[o]
          : estimate[o],
    );
    let violation = 0;
    for (let k = 0; k < outputs.constraints; k++)
      violation = Math.max(violation, Math.abs(outputs.breach(values, k)));
    const limit = Math.max(problem.constraintTolerance, this.recommendation?.violation ?? Infinity);
    if (violation <= limit)
      this.recommendation = { x: sample.x, value: outputs.objective(values), violation };
  }

  /** A step, then points around the centre unless the steps are gaining clearly, and now and then a repeat. */
  private planRound(): void {
    const { region, setting, noise, centre, queue } = this;
    const { outputs, merit, problem } = setting;
    const n = region.dimension;
    if (this.needsRepeat()) {
      this.lastRepeat = this.samples;
      queue.push([{ x: centre.x, fresh: true }, { repeats: centre }]);
      return;
    }
    this.adaptShape();
    const neighbours = this.smoother.neighbours(centre);
    const taken = Array.from({ length: neighbours.points.rows }, (_, i) =>
      row(neighbours.points, i),
    );
    if (taken.length < n || !noise.isSeen) return this.planSurvey(taken, 1);

    const model = this.smoother.fit(centre, neighbours);
    const hazard = this.hazards.wall();
    this.deviations = noise.deviations(centre);
    merit.rescale(model.gradientsAt(), region.radius);
    const stepWithin = (radius: number): Step =>
      computeStep(
        {
          model,
          outputs,
          merit,
          walls: [...region.walls(radius), ...(hazard ? [hazard] : [])],
          radius,
        },
        outputs.count > 1 || T.nhigher ? 3 : 1,
        region.radius,
      );
    let step = (this.lastStep = stepWithin(1));
    this.deviation = this.errorOf(this.deviations);
    this.expectedGain = step.gain;
    const isClear = step.gain > (T.clear ?? 3) * this.deviation;
    const breach = merit.infeasibility(model.base) / region.radius;
    const needsRestoring =
      !isClear &&
      centre.violation > problem.constraintTolerance &&
      breach < 0.1 &&
      breach > 0 &&
      this.deviations.subarray(1, outputs.firstResidual).every((d) => d === 0);
    if (needsRestoring) step = stepWithin(2 * breach);
    else if (!isClear && norm(step.z) > (T.timid ?? 0.5)) step = stepWithin(T.timid ?? 0.5);
    this.noteProgress(model);

    if (step.gain > 0) {
      const { gain, values, z } = step;
      queue.push([
        { x: region.toPoint(z), fresh: true },
        { values, step: { gain, radius: region.radius, length: region.radius * norm(z) } },
      ]);
    }
    const wanted =
      (this.isAdvancing && isClear) || needsRestoring
        ? 0
        : isClear
          ? (T.surveyClear ?? 1)
          : Math.ceil((T.survey ?? 0.5) * (n + 1));
    this.planSurvey(
      taken,
      Math.max(wanted, Math.min(problem.parallel, 64) - queue.length),
      model,
      hazard,
    );
  }

  private needsRepeat(): boolean {
    const { noise, centre, region } = this;
    if (!this.setting.problem.noisy || [...this.pending.values()].some(({ repeats }) => repeats))
      return false;
    if (centre.errorBound !== undefined && this.setting.outputs.constraints === 0) return false;
    const since = this.samples - this.lastRepeat;
    if (noise.repeats < 2 || !noise.isSeen) return true;
    const change = Math.abs(centre.value) / noise.level;
    const hasMoved = change < 0.1 || change > 10;
    return since >= (hasMoved ? 4 : clamp(2 * noise.repeats, 6, 20) + region.dimension);
  }

  /** Points on the boundary: in uncovered directions first, then at random. */
  private planSurvey(taken: Float64Array[], count: number, model?: LocalModel, hazard?: Row): void {
    const { region } = this;
    const { random } = this.setting.problem;
    const walls = [...region.walls(1), ...(hazard ? [hazard] : [])];
    let isCovered = false;
    for (let k = 0; k < count; k++) {
      const uncovered: ReturnType<typeof uncoveredDirections> = isCovered
        ? undefined
        : uncoveredDirections(matrixFromRows(taken, region.dimension), T.npoor ?? 0.1);
      isCovered = !uncovered;
      const moves = coveringMoves(
        uncovered ?? matrixFromRows([random.direction(region.dimension)]),
        1,
        walls,
      );
      if (moves.length === 0) continue;
      const z = moves[random.integer(moves.length)];
      taken.push(z);
      this.queue.push([
        { x: region.toPoint(z), fresh: true },
        model ? { values: model.valuesAt(z) } : {},
      ]);
    }
  }

  private noteProgress(model: LocalModel): void {
    const merit = this.setting.merit.of(model.base);
    if (merit < this.milestone.merit - this.deviation)
      this.milestone = { merit, samples: this.samples };
  }

  private adaptShape(): void {
    const { lastStep, region } = this;
    if (!lastStep || this.samples < 2 * (region.dimension + 1)) return;
    const stretches = stretchesFor(lastStep, T.nrate ?? 0.1, (T.nfloor ?? 0.5) * this.deviation);
    if (stretches) this.smoother.follow(region.reshape(lastStep.curvature.vectors, stretches));
    this.lastStep = undefined;
  }
}
