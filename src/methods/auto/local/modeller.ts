// Fits the models about the centre, remembers their curvature, and shapes the region after it.
import { decomposeSymmetric } from '../../../kernels/eigen.js';
import { exp, log } from '../../../kernels/elementary.js';
import { multiply, multiplyByTransposed } from '../../../kernels/products.js';
import { TaylorModel } from '../../../models/taylor/taylor-model.js';
import { createMatrix, type Matrix } from '../../../numerics/matrix.js';
import { allFinite, dot, maxNorm, median, scale, square, sum } from '../../../numerics/vector.js';
import type { Sample } from '../../contract.js';
import type { Outputs } from './outputs.js';
import { type Neighbours, Pool } from './pool.js';
import type { Region } from './region.js';
import { T } from './tuning.js';

export class Modeller {
  readonly pool: Pool;
  private readonly count: number;
  /** Hessians of the first outputs, for a region of radius 1. */
  private memory: Matrix[] = [];

  constructor(
    private readonly region: Region,
    private readonly outputs: Outputs,
  ) {
    const n = region.dimension;
    this.count = Math.max(
      2 * n + 1,
      Math.min(T.maxPoints ?? 200, Math.ceil((T.points ?? 0.75) * (n + 1) * (n + 2))),
    );
    this.pool = new Pool(Math.ceil((T.pool ?? 1.5) * this.count) + 5);
  }

  neighbours(centre: Sample): Neighbours {
    return this.pool.nearest(this.region, centre, this.count, 1e-7);
  }

  fit(centre: Sample, { samples, points }: Neighbours): TaylorModel {
    const { outputs, region } = this;
    const base = outputs.of(centre);
    const differences = createMatrix(samples.length, outputs.count);
    samples.forEach((sample, i) => {
      outputs.of(sample, differences.data, i * outputs.count);
      for (let o = 0; o < outputs.count; o++) differences.data[i * outputs.count + o] -= base[o];
    });
    const variances = new Float64Array(samples.length);
    const kernel = {
      constant: 0,
      cubic: square(T.cubic ?? 0.1),
      quartic: square(T.quartic ?? 0.03),
    };
    tameOutliers(points, differences, outputs);
    const priors = this.memory.map((hessian) => ({
      ...hessian,
      data: scale(hessian.data, square(region.radius)),
    }));
    const model = new TaylorModel({
      points,
      base,
      differences,
      priors,
      kernel,
      variances,
      trust: T.trust ?? 0,
    });
    this.remember(model);
    return model;
  }

  forget(): void {
    this.memory = [];
  }

  private remember(model: TaylorModel): void {
    const { outputs, region } = this;
    const count = T.rememberAll
      ? outputs.count
      : outputs.constraints * square(region.dimension) <= 1e5
        ? outputs.firstResidual
        : 1;
    this.memory = Array.from({ length: count }, (_, o) => {
      const weights = new Float64Array(outputs.count);
      weights[o] = 1 / square(region.radius);
      return model.hessianAt(weights);
    });
    if (!this.memory.every(({ data }) => allFinite(data))) this.forget();
  }

  /** Moves the region's shape a little towards the contours of `hessian`, keeping its volume. */
  adaptShape(hessian: Matrix, slope: number): void {
    const { values, vectors } = decomposeSymmetric(hessian);
    const floor = Math.max((T.floor ?? 1e-3) * maxNorm(values), (T.slopeFloor ?? 1) * slope);
    if (!(floor > 0 && floor < Infinity)) return;
    const logarithms = values.map((value) => log(Math.max(floor, Math.abs(value))));
    const mean = sum(logarithms) / values.length;
    const factors = logarithms.map((value) => exp((T.rate ?? 0.1) * (mean - value)));
    this.region.reshape(vectors, factors);
    const size = factors.length;
    for (let k = 0; k < size * size; k++) vectors.data[k] *= factors[Math.floor(k / size)];
    this.memory = this.memory.map((old) => multiplyByTransposed(multiply(vectors, old), vectors));
  }
}

/** A value far beyond what its distance explains, such as an overflow, would bend the whole model. */
function tameOutliers(points: Matrix, differences: Matrix, outputs: Outputs): void {
  const { rows, columns } = differences;
  const size = points.columns;
  const sizes = new Float64Array(rows);
  for (let i = 0; i < rows; i++) {
    const z = points.data.subarray(i * size, (i + 1) * size);
    const squared = dot(z, z);
    let length = 0;
    if (outputs.hasResiduals)
      for (let o = outputs.firstResidual; o < columns; o++)
        length += square(differences.data[i * columns + o]);
    else length = square(differences.data[i * columns]);
    sizes[i] = Math.sqrt(length / (squared * (1 + squared * (1 + 0.01 * squared))));
  }
  const limit = (T.outlier ?? 1000) * median(sizes);
  for (let i = 0; i < rows; i++) {
    if (!(sizes[i] > limit && limit > 0)) continue;
    for (let o = 0; o < columns; o++)
      if (o === 0 || o >= outputs.firstResidual)
        differences.data[i * columns + o] *= limit / sizes[i];
  }
}
