import { multiplyVector, quadraticForm } from '../../kernels/products.js';
import type { Matrix } from '../../numerics/matrix.js';
import { add, dot, subtract } from '../../numerics/vector.js';

/** q(x) = constant + gradientᵀs + ½sᵀ·hessian·s, where s = x − center. */
export interface Quadratic {
  readonly center: Float64Array;
  readonly constant: number;
  readonly gradient: Float64Array;
  readonly hessian: Matrix;
}

/** q(center + step) − q(center), free of the constant's rounding error. */
export function changeAlong({ gradient, hessian }: Quadratic, step: Float64Array): number {
  return dot(gradient, step) + quadraticForm(hessian, step) / 2;
}

export function valueAt(model: Quadratic, x: Float64Array): number {
  return model.constant + changeAlong(model, subtract(x, model.center));
}

export function gradientAt(model: Quadratic, x: Float64Array): Float64Array {
  return add(model.gradient, multiplyVector(model.hessian, subtract(x, model.center)));
}

/** The same function, expanded about another point. */
export function recenter(model: Quadratic, center: Float64Array): Quadratic {
  const { hessian } = model;
  return { center, constant: valueAt(model, center), gradient: gradientAt(model, center), hessian };
}
