import {
  type Centres,
  evaluateRbf,
  evaluateRbfAt,
  type RadialBasis,
  rbfHessian,
} from '../../kernels/rbf.js';
import { createMatrix, type Matrix } from '../../numerics/matrix.js';

/** s(x) = Σ weights[j]·φ(‖x − centre j‖) + tail·(1, x) */
export class RbfModel {
  constructor(
    private readonly centres: Centres,
    private readonly coefficients: Float64Array,
  ) {}

  get basis(): RadialBasis {
    return this.centres.basis;
  }

  get weights(): Float64Array {
    return this.coefficients.subarray(0, this.centres.coordinates.columns);
  }

  get tail(): Float64Array {
    return this.coefficients.subarray(this.centres.coordinates.columns);
  }

  /** Also writes the gradient, if given somewhere to put it. */
  value(x: Float64Array, gradient?: Float64Array): number {
    return evaluateRbfAt(this.centres, this.coefficients, x, gradient);
  }

  /** `nearest` receives the squared distance from each point to its nearest centre. */
  values(
    points: Matrix,
    out: Float64Array = new Float64Array(points.rows),
    nearest?: Float64Array,
  ): Float64Array {
    evaluateRbf(this.centres, this.coefficients, points, { values: out, nearest });
    return out;
  }

  gradients(points: Matrix): Matrix {
    const gradients = createMatrix(points.rows, points.columns);
    const out = { values: new Float64Array(points.rows), gradients: gradients.data };
    evaluateRbf(this.centres, this.coefficients, points, out);
    return gradients;
  }

  hessian(x: Float64Array): Matrix {
    return rbfHessian(this.centres, this.coefficients, x);
  }
}
