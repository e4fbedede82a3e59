// The weighted quadratic regression (2.14). In the limit its gradient and Hessian are those of the
// smoothed function (Lemma 2.1). It keeps the triangle of a QR factorization of [M f], since the
// paper's K = MᵀWM may have a condition number of 1e12.
import { exp } from '../../kernels/elementary.js';
import { rotateRows } from '../../kernels/products.js';
import { factorQr, formR } from '../../kernels/qr.js';
import { solveUpper } from '../../kernels/triangular.js';
import { column, createMatrix, type Matrix, row } from '../../numerics/matrix.js';
import { norm, scale, square } from '../../numerics/vector.js';
import { conditioningOf } from '../geometry/poisedness.js';
import { countTerms, fromCoefficients, naturalBasis, toUnitBall } from '../quadratic/basis.js';
import type { Quadratic } from '../quadratic/quadratic.js';
import { type Archive, greatestOf, NEGLIGIBLE } from './archive.js';

export class Regression {
  /** terms + 1 columns. One more row than that takes each sample as it enters. */
  private readonly triangle: Matrix;
  private readonly terms: number;
  /** The log weight that counts as 1, and the value that counts as 0. */
  private readonly top: number;
  private readonly offset: number;
  private seen: number;
  private count: number;
  private totalWeight = 0;

  /** About `center`, under a Gaussian `width` times as wide as the samples'. */
  constructor(
    private readonly archive: Archive,
    readonly center: Float64Array,
    readonly width: number = 1,
  ) {
    const logs = archive.logWeights(center, width);
    this.terms = countTerms(center.length);
    this.top = greatestOf(logs);
    this.offset = archive.values[logs.indexOf(this.top)];
    this.triangle = createMatrix(this.terms + 2, this.terms + 1);
    const counted = [...logs.keys()].filter((i) => logs[i] > this.top - NEGLIGIBLE);
    const system = createMatrix(counted.length, this.terms + 1);
    counted.forEach((i, k) => this.writeRow(i, logs[i], row(system, k)));
    this.triangle.data.set(formR(factorQr(system)).data);
    this.seen = logs.length;
    this.count = counted.length;
  }

  /** Takes in the samples added since, each by a rank-one update. Not for mixture weights. */
  update(): void {
    const { triangle, terms } = this;
    const logs = this.archive.logWeights(this.center, this.width);
    const entering = row(triangle, terms + 1);
    for (; this.seen < logs.length; this.seen++) {
      if (!(logs[this.seen] > this.top - NEGLIGIBLE)) continue;
      this.writeRow(this.seen, logs[this.seen], entering);
      this.count++;
      for (let j = 0; j <= terms; j++) {
        const diagonal = row(triangle, j)[j];
        const length = norm(Float64Array.of(diagonal, entering[j]));
        if (length > 0) rotateRows(triangle, j, terms + 1, diagonal / length, entering[j] / length);
      }
    }
  }

  /** The condition number of K. */
  condition(): number {
    return this.count < this.terms ? Infinity : square(conditioningOf(this.factor()).condition);
  }

  model(): Quadratic {
    const coefficients = solveUpper(this.factor(), column(this.triangle, this.terms));
    coefficients[0] += this.offset;
    return fromCoefficients(coefficients, { center: this.center, radius: this.width });
  }

  /** The weighted root mean square of what the model leaves unexplained. */
  residual(): number {
    return Math.abs(row(this.triangle, this.terms)[this.terms]) / Math.sqrt(this.totalWeight);
  }

  private factor(): Matrix {
    const { terms } = this;
    const factor = createMatrix(terms, terms);
    for (let i = 0; i < terms; i++) row(factor, i).set(row(this.triangle, i).subarray(0, terms));
    return factor;
  }

  private writeRow(index: number, logWeight: number, out: Float64Array): void {
    const { archive, center, width, terms } = this;
    naturalBasis(toUnitBall(archive.point(index), { center, radius: width }), out);
    out[terms] = archive.values[index] - this.offset;
    const root = exp((logWeight - this.top) / 2);
    scale(out, root, out);
    this.totalWeight += root * root;
  }
}
