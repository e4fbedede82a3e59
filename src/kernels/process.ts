// Factors, likelihood derivatives and predictions of a Gaussian process.
import type { Matrix } from '../numerics/matrix.js';
import { begin, type KernelExports, stage } from './memory.js';
import { readMatrix, readVector, stageMatrix } from './staging.js';

/** The function that assembly/process/covariance.ts defines, placed at some points. */
export interface Covariance {
  readonly points: Matrix;
  /** 1 for each axis whose levels have no order, else 0. */
  readonly unordered: Float64Array;
  /** additive, additiveRate, linear, quadratic, bowl, and a rate for each axis. */
  readonly parameters: Float64Array;
}

export interface Prediction {
  /** A row for each point, and a column for each output. */
  readonly means: Matrix;
  readonly variances: Float64Array;
}

function stageCovariance(kernels: KernelExports, covariance: Covariance): number {
  const { points, unordered, parameters } = covariance;
  const staged = [stageMatrix(points), stage(unordered), stage(parameters)] as const;
  return kernels.describeCovariance(points.rows, points.columns, ...staged);
}

/** The Cholesky factor of K + diag(noise), if that is positive definite to working precision. */
export function factorCovariance(covariance: Covariance, noise: Float64Array): Matrix | undefined {
  const count = covariance.points.rows;
  const kernels = begin();
  const lower = kernels.reserve(count * count);
  const isDefinite = kernels.factorCovariance(
    stageCovariance(kernels, covariance),
    stage(noise),
    lower,
  );
  return isDefinite ? readMatrix(lower, count, count) : undefined;
}

/**
 * The derivatives of the negative log-likelihood in the parameters, and last in a noise common to
 * all points. Each column of `weights` is K⁻¹·y/σ for an output y of variance σ².
 */
export function likelihoodSlopes(
  covariance: Covariance,
  lower: Matrix,
  weights: Matrix,
): Float64Array {
  const size = covariance.parameters.length + 1;
  const kernels = begin();
  const slopes = kernels.reserve(size);
  const staged = stageCovariance(kernels, covariance);
  const { columns } = weights;
  kernels.likelihoodSlopes(staged, stageMatrix(lower), columns, stageMatrix(weights), slopes);
  return readVector(slopes, size);
}

/** `whitened` is L⁻¹·values. The variances are those of an output with σ = 1. */
export function predictProcess(
  covariance: Covariance,
  lower: Matrix,
  whitened: Matrix,
  points: Matrix,
): Prediction {
  const [size, outputs] = [points.rows, whitened.columns];
  const kernels = begin();
  const [means, variances] = [kernels.reserve(size * outputs), kernels.reserve(size)];
  kernels.predictProcess(
    stageCovariance(kernels, covariance),
    stageMatrix(lower),
    outputs,
    stageMatrix(whitened),
    size,
    stageMatrix(points),
    means,
    variances,
  );
  return { means: readMatrix(means, size, outputs), variances: readVector(variances, size) };
}
