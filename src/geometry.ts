// 'thalweg/geometry': how well a set of points determines a polynomial, and how to improve it.
// Conn, Scheinberg and Vicente, "Geometry of interpolation sets in derivative free optimization",
// Math. Program. 111, 2008.
export { type ErrorCode, ThalwegError } from './errors.js';
export { interpolate, lagrangePolynomials, type Polynomial } from './geometry/interpolate.js';
export {
  errorBounds,
  type ErrorBoundOptions,
  poisedness,
  type Poisedness,
} from './geometry/measure.js';
export { type Repair, type RepairOptions, repairSet } from './geometry/repair.js';
export type { Points, RegionOptions } from './geometry/sample-set.js';
export { useKernels } from './kernels/instance.js';
export type { ErrorBounds } from './models/geometry/poisedness.js';
