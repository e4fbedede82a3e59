// Models of several outputs about one centre. Each is a remembered quadratic, plus the least change
// that fits the data under the kernel of kernels/taylor-fit.ts.
import {
  multiplyTransposed,
  multiplyTransposedVector,
  multiplyVector,
  quadraticForm,
  weightedGram,
} from '../../kernels/products.js';
import type { TaylorKernel } from '../../kernels/taylor-fit.js';
import { createMatrix, type Matrix } from '../../numerics/matrix.js';
import { add, addScaled, dot, scale } from '../../numerics/vector.js';

/** Several outputs as functions of z. Without z, the derivatives are those at the centre, z = 0. */
export interface LocalModel {
  readonly dimension: number;
  /** The outputs at the centre. */
  readonly base: Float64Array;
  valuesAt(z: Float64Array): Float64Array;
  /** Column o is the gradient of output o. */
  gradientsAt(z?: Float64Array): Matrix;
  /** The Hessian of Σ weights[o] · output o. */
  hessianAt(weights: Float64Array, z?: Float64Array): Matrix;
}

/** A remembered Hessian, and the factor by which it counts. */
export interface Prior {
  readonly hessian: Matrix;
  readonly factor: number;
}

export class TaylorModel implements LocalModel {
  constructor(
    private readonly points: Matrix,
    readonly base: Float64Array,
    /** dimension × outputs, and samples × outputs. */
    private readonly gradients: Matrix,
    private readonly coefficients: Matrix,
    /** For the first few outputs. */
    private readonly priors: readonly Prior[],
    /** The weights of the higher orders in predictions. Zero makes the models quadratic. */
    private readonly orders: Omit<TaylorKernel, 'constant'>,
  ) {}

  get dimension(): number {
    return this.points.columns;
  }

  valuesAt(z: Float64Array): Float64Array {
    const { cubic, quartic } = this.orders;
    const terms = multiplyVector(this.points, z);
    for (let j = 0; j < terms.length; j++) {
      const t = terms[j];
      terms[j] = t * t * (1 + t * (cubic + t * quartic));
    }
    const values = multiplyTransposedVector(this.gradients, z);
    add(values, multiplyTransposedVector(this.coefficients, terms), values);
    this.priors.forEach(
      ({ hessian, factor }, o) => (values[o] += (factor * quadraticForm(hessian, z)) / 2),
    );
    return add(values, this.base, values);
  }

  gradientsAt(z?: Float64Array): Matrix {
    if (!z) return this.gradients;
    const { cubic, quartic } = this.orders;
    const { rows: count, columns: size, data } = this.points;
    const products = multiplyVector(this.points, z);
    const slopes = createMatrix(count, size);
    for (let j = 0; j < count; j++) {
      const t = products[j];
      const slope = t * (2 + t * (3 * cubic + 4 * t * quartic));
      for (let k = j * size; k < (j + 1) * size; k++) slopes.data[k] = slope * data[k];
    }
    const gradients = multiplyTransposed(slopes, this.coefficients);
    this.priors.forEach(({ hessian, factor }, o) =>
      multiplyVector(hessian, z).forEach(
        (entry, i) => (gradients.data[i * gradients.columns + o] += factor * entry),
      ),
    );
    add(gradients.data, this.gradients.data, gradients.data);
    return gradients;
  }

  hessianAt(weights: Float64Array, z?: Float64Array): Matrix {
    const { cubic, quartic } = this.orders;
    const bends = multiplyVector(this.coefficients, weights);
    const products = z && multiplyVector(this.points, z);
    for (let j = 0; j < bends.length; j++) {
      const t = products ? products[j] : 0;
      bends[j] *= 2 + t * (6 * cubic + 12 * t * quartic);
    }
    const total = weightedGram(this.points, bends);
    this.priors.forEach(({ hessian, factor }, o) => {
      if (weights[o] !== 0) addScaled(total.data, weights[o] * factor, hessian.data, total.data);
    });
    return total;
  }
}

/** The expansion of a model of one output, which is quicker to evaluate than its kernel form. */
export function quadraticPart(model: LocalModel): LocalModel {
  const { dimension, base } = model;
  const gradients = model.gradientsAt();
  const hessian = model.hessianAt(Float64Array.of(1));
  return {
    dimension,
    base,
    valuesAt: (z) =>
      Float64Array.of(dot(z, gradients.data) + quadraticForm(hessian, z) / 2 + base[0]),
    gradientsAt: (z) =>
      z ? { ...gradients, data: add(gradients.data, multiplyVector(hessian, z)) } : gradients,
    hessianAt: (weights) => ({ ...hessian, data: scale(hessian.data, weights[0]) }),
  };
}
