import { pow } from '../../../kernels/elementary.js';
import type { TaylorModel } from '../../../models/taylor/taylor-model.js';
import { type Matrix, matrixFromRows, row } from '../../../numerics/matrix.js';
import { addScaled, equal, norm, scale } from '../../../numerics/vector.js';
import type { AsynchronousSearch, Point, Problem, Request, Sample, Stop } from '../../contract.js';
import { isBetter } from '../../shared/samples.js';
import { probe } from '../../shared/working-start.js';
import { type Coverage, coveringMoves, measureCoverage } from './coverage.js';
import { Merit } from './merit.js';
import { Modeller } from './modeller.js';
import { firstSteps, Opening } from './opening.js';
import { Outputs } from './outputs.js';
import { Region } from './region.js';
import { computeStep } from './step.js';
import { T } from './tuning.js';

interface Plan {
  readonly kind: 'probe' | 'opening' | 'step' | 'cover';
  readonly from?: Sample;
  readonly axis?: number;
  readonly radius?: number;
  readonly length?: number;
  readonly predicted?: number;
  readonly values?: Float64Array;
}

export class LocalSearch implements AsynchronousSearch {
  best: Sample | undefined;
  expectedGain = Infinity;
  private readonly pending = new Map<Point, Plan>();
  private readonly region: Region;
  private readonly steps: Float64Array;
  private readonly opening: Opening;
  private centre!: Sample;
  private outputs!: Outputs;
  private merit!: Merit;
  private modeller!: Modeller;
  private probes = 0;
  private seen = new Set<Sample>();
  private setback: Plan | undefined;
  private margins!: Float64Array;
  private errors!: Float64Array;

  constructor(private readonly problem: Problem) {
    this.steps = firstSteps(problem);
    this.region = new Region(problem, problem.start, this.steps);
    this.opening = new Opening(problem, this.region);
    const start = problem.history.find(({ x }) => equal(x, problem.start));
    if (start) {
      this.probes++;
      this.observe(start);
    }
    for (const sample of problem.history) this.observe(sample);
  }

  get stepSize(): number {
    return this.region.size;
  }

  propose(): Request | Stop | undefined {
    const { problem, region } = this;
    if (!this.centre)
      return this.send(
        this.probes++ === 0 ? problem.start.slice() : probe(problem, this.probes - 2),
        { kind: 'probe' },
      );
    if (region.dimension === 0)
      return { status: 'converged', message: 'The linear equalities leave only one point.' };
    const opening = this.opening.next();
    if (opening)
      return this.send(region.toPoint(opening.z), {
        kind: 'opening',
        axis: opening.axis,
        from: this.centre,
      });

    for (;;) {
      const tolerance = (i: number): number =>
        Math.max(
          problem.xTolerance?.[i] ?? 1e-7 * this.steps[i],
          2e-16 * Math.abs(region.centre[i]),
          1e-30 * this.steps[i],
        );
      if (region.centre.every((_, i) => !(region.reach(i) > tolerance(i)))) {
        return this.pending.size > 0
          ? undefined
          : { status: 'converged', message: 'The trust region fell below xTolerance.' };
      }
      const neighbours = this.modeller.neighbours(this.centre);
      const { setback } = this;
      if (setback) {
        this.setback = undefined;
        const coverage = measureCoverage(neighbours.points);
        if (coverage.level < (T.poor ?? 1e-3)) {
          const shrink = T.poorShrink ?? 0.6;
          const model = this.modeller.fit(this.centre, neighbours);
          const request = this.cover(coverage, model, T.coverRadius ?? shrink);
          region.radius *= shrink;
          if (request) return request;
        } else
          region.radius = Math.max(
            region.radius / (T.maxShrink ?? 10),
            Math.min(
              region.radius * (T.shrink ?? 0.5),
              (T.shrinkStep ?? 1) * (setback.length ?? 0),
            ),
          );
        continue;
      }
      if (
        [...this.pending.values()].some(
          ({ kind, from }) => kind === 'step' && from === this.centre,
        ) ||
        neighbours.samples.length < region.dimension
      ) {
        const request = this.cover(
          measureCoverage(this.withPending(neighbours.points)),
          undefined,
          1,
        );
        if (this.pending.size === 1) region.radius *= 0.8;
        if (request) return request;
        if (this.pending.size > 0) return undefined;
        region.radius /= 2;
        continue;
      }
      const model = this.modeller.fit(this.centre, neighbours);
      const { outputs, merit } = this;
      merit.rescale(model.gradients, region.radius);
      const iterations = outputs.constraints > 0 ? (T.sqp ?? 5) : (T.inner ?? 1);
      let step = computeStep(
        {
          model,
          outputs,
          merit,
          walls: region.walls(1),
          margins: this.margins.fill(0),
          iterations,
        },
        1,
        region.radius,
      );
      if (T.margin && outputs.inequalities > 0) {
        const size = pow(norm(step.z) * region.radius, T.marginPower ?? 2);
        this.margins.forEach((_, k) => (this.margins[k] = T.margin * this.errors[k] * size));
        const safe = computeStep(
          { model, outputs, merit, walls: region.walls(1), margins: this.margins, iterations },
          1,
          region.radius,
        );
        if (
          merit.of(model.base) - merit.of(safe.values) >
          (T.marginKeep ?? 0.5) * (merit.of(model.base) - merit.of(step.values))
        )
          step = safe;
      }
      const predicted = merit.of(model.base) - merit.of(step.values);
      this.expectedGain = predicted;
      if (predicted > 2e-16 * Math.abs(merit.of(model.base)) && norm(step.z) > 1e-7) {
        const x = region.toPoint(step.z);
        const plan: Plan = {
          kind: 'step',
          from: this.centre,
          radius: region.radius,
          length: region.radius * norm(step.z),
          predicted,
          values: step.values,
        };
        if (this.seen.size > (T.adaptAfter ?? 2) * (region.dimension + 1))
          this.modeller.adaptShape(step.hessian, step.slope);
        return this.send(x, plan);
      }
      const coverage = measureCoverage(neighbours.points);
      const request =
        coverage.level < (T.poor ?? 1e-3) ? this.cover(coverage, model, 1) : undefined;
      region.radius *= request ? 0.9 : 0.2;
      if (request) return request;
    }
  }

  private withPending(points: Matrix): Matrix {
    const known = Array.from({ length: points.rows }, (_, i) => row(points, i));
    return matrixFromRows(
      [...known, ...[...this.pending.keys()].map((x) => this.region.toLocal(x))],
      points.columns,
    );
  }

  private cover(
    coverage: Coverage,
    model: TaylorModel | undefined,
    radius: number,
  ): Request | undefined {
    const moves = coveringMoves(coverage, radius, this.region.walls(radius));
    if (moves.length === 0) return undefined;
    let z = moves[0];
    if (!model) z = scale(addScaled(z, 0, z), this.problem.random.uniform(0.5, 1));
    else if (
      moves.length > 1 &&
      this.merit.of(model.valuesAt(moves[1])) < this.merit.of(model.valuesAt(z))
    )
      z = moves[1];
    return this.send(this.region.toPoint(z), { kind: 'cover' });
  }

  private send(x: Point, plan: Plan): Request {
    this.pending.set(x, plan);
    return x;
  }

  receive(request: Request, sample: Sample): void {
    const plan = this.pending.get(request as Point) as Plan;
    this.pending.delete(request as Point);
    const { region } = this;
    const { from, radius = 1, length = 0, predicted = 0, values } = plan;
    if (plan.kind === 'opening' && from) this.opening.record(plan.axis ?? 0, from, sample);
    if (plan.kind === 'step' && from && values) {
      const ratio = (this.merit.ofSample(from) - this.merit.ofSample(sample)) / predicted;
      if (!sample.failed)
        this.errors.forEach(
          (old, k) =>
            (this.errors[k] = Math.max(
              (T.errorDecay ?? 0.3) * old,
              Math.abs(sample.inequalities[k] - values[1 + k]) / pow(length, T.marginPower ?? 2),
            )),
        );
      if (sample.failed || this.seen.has(sample))
        region.radius = Math.max(radius / 10, Math.min(radius / 2, length / 2));
      else if (ratio >= (T.good ?? 0.7))
        region.radius = Math.max(
          radius * (T.keep ?? 0.5),
          (Math.abs(ratio - 1) < (T.superb ?? 0) ? (T.growMore ?? 4) : (T.grow ?? 2)) * length,
          Math.min(radius, (T.hold ?? 4) * length),
        );
      else if (ratio >= (T.fair ?? 0.1))
        region.radius = Math.max(radius * (T.keep ?? 0.5), (T.fairGrow ?? 1) * length);
      else this.setback = plan;
      region.radius = Math.min(region.radius, 1e100);
    }
    this.observe(sample);
  }

  observe(sample: Sample): void {
    if (sample.failed || this.seen.has(sample)) return;
    this.seen.add(sample);
    if (!this.centre) {
      this.outputs = new Outputs(sample);
      this.merit = new Merit(this.outputs);
      this.modeller = new Modeller(this.region, this.outputs);
      this.margins = new Float64Array(this.outputs.inequalities);
      this.errors = new Float64Array(this.outputs.inequalities);
    }
    this.modeller.pool.add(sample);
    const { constraintTolerance } = this.problem;
    if (!this.best || isBetter(sample, this.best, constraintTolerance)) this.best = sample;
    const improves =
      !this.centre ||
      (this.merit.penalty > 0
        ? this.merit.ofSample(sample) < this.merit.ofSample(this.centre)
        : isBetter(sample, this.centre, constraintTolerance));
    if (improves) {
      this.centre = sample;
      this.region.centre = sample.x;
    }
  }
}
