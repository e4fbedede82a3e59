import { instance } from './instance.js';
import { read, stage, Workspace, write, type KernelExports } from './memory.js';

/** The arrays of assembly/bobyqa/state.ts that can be reached from here. */
export const ARRAYS = {
  values: 0,
  points: 1,
  factor: 2,
  border: 3,
  gradient: 4,
  hessian: 5,
  weights: 6,
};
const TRIAL = -1;

/**
 * BOBYQA's interpolation points, with their quadratic model Q and inverse KKT matrix H. All stay in
 * WASM memory, so an iteration copies only its trial point. xₖ is the best of the points. Lengths are
 * in units of the first steps.
 */
export class BobyqaModel {
  bestValue = NaN;
  /** Q at the trial point, less Q at xₖ, once a step has been planned. */
  predictedChange = NaN;
  private readonly exports = instance();
  private readonly workspace: Workspace;
  readonly dimension: number;

  /** Lays `count` points around the base. Give their values to `fit` before anything else. */
  constructor(
    readonly count: number,
    base: Float64Array,
    steps: Float64Array,
    lower: Float64Array,
    upper: Float64Array,
  ) {
    const n = (this.dimension = base.length);
    this.workspace = new Workspace(this.exports.bobyqaSize(n, count));
    this.workspace
      .enter()
      .bobyqaStart(n, count, stage(base), stage(steps), stage(lower), stage(upper));
  }

  point(index: number, out: Float64Array = new Float64Array(this.dimension)): Float64Array {
    return read(this.kernels.bobyqaPoint(index), out);
  }

  trialPoint(out: Float64Array): Float64Array {
    return this.point(TRIAL, out);
  }

  bestPoint(out: Float64Array): Float64Array {
    return this.point(this.kernels.bobyqaBest(), out);
  }

  /** The greatest distance from xₖ to a point. */
  get spread(): number {
    return this.kernels.bobyqaFarthestDistance();
  }

  values(): Float64Array {
    return read(this.kernels.bobyqaArray(ARRAYS.values), new Float64Array(this.count));
  }

  get stepLength(): number {
    return this.kernels.bobyqaStepLength();
  }

  /** Reorders the first 2n + 1 points, and their `values`, so that the rest lie downhill. */
  orient(values: Float64Array): void {
    const address = this.kernels.bobyqaArray(ARRAYS.values);
    write(address, values);
    this.kernels.bobyqaOrient();
    read(address, values);
  }

  /** Scales the first points whose `values` are infinite by `share`, and makes those values NaN. */
  pullIn(values: Float64Array, share: number): void {
    const address = this.kernels.bobyqaArray(ARRAYS.values);
    write(address, values);
    this.kernels.bobyqaPullIn(share);
    read(address, values);
  }

  /** Makes Q interpolate, at the start or after `rescue`. */
  fit(values: Float64Array): void {
    write(this.kernels.bobyqaArray(ARRAYS.values), values);
    this.bestValue = this.kernels.bobyqaRefit();
  }

  /** Sets the trial point by TRSBOX. Returns the length of the step, or 0 if it promises nothing. */
  findTrustStep(radius: number): number {
    return this.kernels.bobyqaTrustStep(radius);
  }

  /** Sets the trial point to xₖ + step, within the bounds. */
  setStep(step: Float64Array): void {
    this.workspace.enter().bobyqaSetStep(stage(step));
  }

  /** Whether, after a short step, errors in Q of this size would leave a minimum within ρ. */
  isAdequate(error: number, rho: number): boolean {
    return !!this.kernels.bobyqaIsAdequate(error, rho);
  }

  /** Moves the origin to xₖ if that is far off for a step of this length, and says if it did. */
  shiftOriginIfFar(length: number): boolean {
    return !!this.kernels.bobyqaShiftIfFar(length);
  }

  /** Chooses the point that the trust-region step is to replace. False if H needs a rescue. */
  planTrustStep(radius: number): boolean {
    this.predictedChange = this.kernels.bobyqaPlanTrustStep(radius);
    return Number.isFinite(this.predictedChange);
  }

  /** Sets the trial point by ALTMOV, to replace the farthest point. False if H needs a rescue. */
  planGeometryStep(radius: number): boolean {
    this.predictedChange = this.kernels.bobyqaPlanGeometryStep(radius);
    return Number.isFinite(this.predictedChange);
  }

  /** Chooses the point to replace again, now that the trial point is known to be the best. */
  reconsider(radius: number): void {
    this.kernels.bobyqaReconsider(radius);
  }

  /** Takes in the trial point, as planned, and updates H and Q. */
  accept(value: number): void {
    this.kernels.bobyqaAccept(value);
    if (value < this.bestValue) this.bestValue = value;
  }

  /** Whether Q is much steeper at xₖ than the interpolant whose Hessian has least norm. */
  isTooSteep(): boolean {
    return !!this.kernels.bobyqaIsTooSteep();
  }

  /** Makes Q that interpolant. */
  reset(): void {
    this.kernels.bobyqaReset();
  }

  /** Rebuilds H, with at least `leastFresh` new points. Returns the values, NaN where new. */
  rescue(radius: number, leastFresh: number): Float64Array {
    this.kernels.bobyqaRescue(radius, leastFresh);
    return this.values();
  }

  private get kernels(): KernelExports {
    this.workspace.claim();
    return this.exports;
  }
}
