// 'thalweg/estimate': gradients and Hessians from values alone.
// Hare, Jarry-Bolduc and Planiden, "A matrix algebra approach to approximate Hessians",
// IMA J. Numer. Anal., 2023.
export { type ErrorCode, ThalwegError } from '../errors.js';
export { useKernels } from '../kernels/instance.js';
export type { Determinacy, Directions } from './directions.js';
export type { Estimator, Probe } from './estimator.js';
export { createGradientEstimator, estimateGradient, type GradientEstimate } from './gradient.js';
export { createHessianEstimator, estimateHessian, type HessianEstimate } from './hessian.js';
export { isMinimalPoised, minimalPoisedDirections } from './minimal-sets.js';
export type { GradientOptions, HessianOptions } from './options.js';
export { estimateSmoothed, type SmoothedEstimate, type SmoothedOptions } from './smoothed.js';
