// Models of several outputs about one centre. Each is a remembered quadratic, plus the least change
// that fits the data under the kernel of kernels/taylor-fit.ts.
import {
  multiply,
  multiplyTransposed,
  multiplyTransposedVector,
  multiplyVector,
  weightedGram,
} from '../../kernels/products.js';
import { fitTaylor, type TaylorKernel } from '../../kernels/taylor-fit.js';
import { createMatrix, type Matrix } from '../../numerics/matrix.js';
import { add, addScaled, clamp, dot, scale } from '../../numerics/vector.js';

export interface TaylorData {
  /** One row for each sample other than the centre. */
  readonly points: Matrix;
  /** The outputs at the centre, and each sample's difference from them as a row. */
  readonly base: Float64Array;
  readonly differences: Matrix;
  /** The Hessians expected of the first few outputs. */
  readonly priors: readonly Matrix[];
  readonly kernel: TaylorKernel;
  /** Of each sample's noise, in the kernel's units. The centre's is `kernel.constant`. */
  readonly variances: Float64Array;
  /** The share of the third- and fourth-order terms that predictions use. */
  readonly trust: number;
}

export class TaylorModel {
  readonly points: Matrix;
  readonly precision: Matrix;
  readonly logDeterminant: number;
  /** The fitted outputs at the centre. */
  readonly base: Float64Array;
  /** For each output, yᵀK⁻¹y: how surprising its data were. */
  readonly energies: Float64Array;
  /** dimension × outputs, and samples × outputs. */
  readonly gradients: Matrix;
  readonly coefficients: Matrix;
  private readonly priors: Matrix[];
  private readonly cubic: number;
  private readonly quartic: number;

  constructor({ points, base, differences, priors, kernel, variances, trust }: TaylorData) {
    const { rows: count, columns: outputs } = differences;
    const sides = withPriorColumns(points, differences, priors);
    const fit = fitTaylor(points, sides, variances, kernel);
    const changes = priors.map((_, o) => priorChange(sides, fit.coefficients, o, outputs + o));
    this.points = points;
    this.precision = fit.precision;
    this.logDeterminant = fit.logDeterminant;
    this.gradients = foldPriorColumns(fit.gradients, changes);
    this.coefficients = foldPriorColumns(fit.coefficients, changes);
    this.priors = priors.map((prior, o) => ({ ...prior, data: scale(prior.data, 1 + changes[o]) }));
    this.cubic = trust * kernel.cubic;
    this.quartic = trust * kernel.quartic;
    this.base = base.slice();
    this.energies = new Float64Array(outputs);
    const data = foldPriorColumns(sides, changes).data;
    for (let i = 0; i < count; i++) {
      for (let o = 0; o < outputs; o++) {
        const coefficient = this.coefficients.data[i * outputs + o];
        this.base[o] += kernel.constant * coefficient;
        this.energies[o] += coefficient * data[i * outputs + o];
      }
    }
  }

  valuesAt(z: Float64Array): Float64Array {
    const { cubic, quartic } = this;
    const terms = multiplyVector(this.points, z);
    for (let j = 0; j < terms.length; j++) {
      const t = terms[j];
      terms[j] = t * t * (1 + t * (cubic + t * quartic));
    }
    const values = multiplyTransposedVector(this.gradients, z);
    add(values, multiplyTransposedVector(this.coefficients, terms), values);
    this.priors.forEach((prior, o) => (values[o] += dot(z, multiplyVector(prior, z)) / 2));
    return add(values, this.base, values);
  }

  /** Column o is the gradient of output o. Without z, at the centre. */
  gradientsAt(z?: Float64Array): Matrix {
    if (!z) return this.gradients;
    const { points, cubic, quartic } = this;
    const { rows: count, columns: size } = points;
    const products = multiplyVector(points, z);
    const slopes = createMatrix(count, size);
    for (let j = 0; j < count; j++) {
      const t = products[j];
      const slope = t * (2 + t * (3 * cubic + 4 * t * quartic));
      for (let k = j * size; k < (j + 1) * size; k++) slopes.data[k] = slope * points.data[k];
    }
    const gradients = multiplyTransposed(slopes, this.coefficients);
    this.priors.forEach((prior, o) =>
      multiplyVector(prior, z).forEach(
        (entry, i) => (gradients.data[i * gradients.columns + o] += entry),
      ),
    );
    add(gradients.data, this.gradients.data, gradients.data);
    return gradients;
  }

  /** The Hessian of Σ weights[o] · output o. */
  hessianAt(weights: Float64Array, z?: Float64Array): Matrix {
    const bends = multiplyVector(this.coefficients, weights);
    const products = z && multiplyVector(this.points, z);
    for (let j = 0; j < bends.length; j++) {
      const t = products ? products[j] : 0;
      bends[j] *= 2 + t * (6 * this.cubic + 12 * t * this.quartic);
    }
    const hessian = weightedGram(this.points, bends);
    this.priors.forEach(
      (prior, o) =>
        weights[o] !== 0 && addScaled(hessian.data, weights[o], prior.data, hessian.data),
    );
    return hessian;
  }
}

/** The differences less what each prior predicts, then those predictions as further columns. */
function withPriorColumns(points: Matrix, differences: Matrix, priors: readonly Matrix[]): Matrix {
  const { rows: count, columns: outputs } = differences;
  const size = points.columns;
  const sides = createMatrix(count, outputs + priors.length);
  for (let i = 0; i < count; i++) {
    for (let o = 0; o < outputs; o++)
      sides.data[i * sides.columns + o] = differences.data[i * outputs + o];
  }
  let bent: Matrix | undefined;
  priors.forEach((prior, o) => {
    bent = multiply(points, prior, bent);
    for (let i = 0; i < count; i++) {
      let sum = 0;
      for (let k = i * size; k < (i + 1) * size; k++) sum += bent.data[k] * points.data[k];
      sides.data[i * sides.columns + o] -= sum / 2;
      sides.data[i * sides.columns + outputs + o] = sum / 2;
    }
  });
  return sides;
}

/** The relative change of a prior's size that the data favour, as in a self-scaling quasi-Newton update. */
function priorChange(
  sides: Matrix,
  coefficients: Matrix,
  output: number,
  prediction: number,
): number {
  let [agreement, weight] = [0, 0];
  for (let i = 0; i < sides.rows; i++) {
    const predicted = sides.data[i * sides.columns + prediction];
    agreement += predicted * coefficients.data[i * sides.columns + output];
    weight += predicted * coefficients.data[i * sides.columns + prediction];
  }
  return weight > 0 ? clamp(agreement / weight, -1, 0) || 0 : 0;
}

function foldPriorColumns({ rows, columns, data }: Matrix, changes: readonly number[]): Matrix {
  const outputs = columns - changes.length;
  const folded = createMatrix(rows, outputs);
  for (let i = 0; i < rows; i++) {
    for (let o = 0; o < outputs; o++) folded.data[i * outputs + o] = data[i * columns + o];
    for (let o = 0; o < changes.length; o++)
      folded.data[i * outputs + o] -= changes[o] * data[i * columns + outputs + o];
  }
  return folded;
}
