// What the kernel benchmark times. Each case builds its input, and returns the call to repeat.
import { BobyqaModel } from '../../src/kernels/bobyqa.js';
import { factorCholesky } from '../../src/kernels/cholesky.js';
import { decomposeSymmetric } from '../../src/kernels/eigen.js';
import { factorLu } from '../../src/kernels/lu.js';
import { multiplyByTransposed } from '../../src/kernels/products.js';
import { factorPivotedQr, factorQr } from '../../src/kernels/qr.js';
import { Random } from '../../src/kernels/random.js';
import { decomposeSingular } from '../../src/kernels/svd.js';
import { radialBasis } from '../../src/models/rbf/basis.js';
import { solveRbf } from '../../src/models/rbf/system.js';
import { createMatrix, type Matrix } from '../../src/numerics/matrix.js';
import { filled } from '../../src/numerics/vector.js';

export type Action = () => unknown;

export function randomMatrix(size: number): Matrix {
  const random = new Random(size);
  const data = Float64Array.from({ length: size * size }, () => random.uniform(-1, 1));
  return { rows: size, columns: size, data };
}

/** Symmetric with a dominant diagonal. */
export function definiteMatrix(size: number): Matrix {
  const matrix = randomMatrix(size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) matrix.data[j * size + i] = matrix.data[i * size + j];
    matrix.data[i * size + i] += size;
  }
  return matrix;
}

export const FACTORIZATIONS = {
  QR: { input: randomMatrix, factor: factorQr },
  'Pivoted QR': {
    input: randomMatrix,
    factor: (a: Matrix, out?: Matrix) => factorPivotedQr(a, undefined, out),
  },
  LU: { input: randomMatrix, factor: factorLu },
  Cholesky: { input: definiteMatrix, factor: factorCholesky },
};

export type Factorization = keyof typeof FACTORIZATIONS;

/** The call as a solver makes it, into a buffer that it keeps. */
export function prepareFactorization(name: Factorization, size: number): Action {
  const { input, factor } = FACTORIZATIONS[name];
  const a = input(size);
  const out = createMatrix(size, size);
  return () => factor(a, out);
}

/** One exchange of a point among 2n + 1: H·w, the choice of the point, and the updates. */
function prepareKktUpdate(n: number): Action {
  const random = new Random(n);
  const [zeros, ones] = [filled(n, 0), filled(n, 1)];
  const model = new BobyqaModel(2 * n + 1, zeros, ones, filled(n, -Infinity), filled(n, Infinity));
  model.fit(filled(model.count, 1).fill(0, 0, 1));
  const steps = Array.from({ length: 4 * n }, () => random.direction(n));
  let turn = 0;
  return () => {
    model.setStep(steps[turn++ % steps.length]);
    if (!model.planTrustStep(1)) throw new Error('The inverse KKT matrix is damaged.');
    model.accept(random.uniform(1, 2));
  };
}

export interface Case {
  readonly name: string;
  readonly sizes: readonly number[];
  readonly prepare: (size: number) => Action;
}

export const SIZES = [50, 100, 200, 500];

/** Timed with and without SIMD. */
export const SIMD_CASES: readonly Case[] = [
  ...(Object.keys(FACTORIZATIONS) as Factorization[]).map((name) => ({
    name,
    sizes: SIZES,
    prepare: (size: number) => prepareFactorization(name, size),
  })),
  {
    name: 'RBF solve, n points in 10 variables',
    sizes: SIZES,
    prepare(size) {
      const { data } = randomMatrix(size);
      const [points, values] = [{ rows: size, columns: 10, data }, data.slice(-size)];
      const cubic = radialBasis('cubic');
      return () => solveRbf(points, values, cubic);
    },
  },
  { name: 'KKT update of bobyqa, with its model', sizes: SIZES, prepare: prepareKktUpdate },
];

/** Timed for the record. */
export const OTHER_CASES: readonly Omit<Case, 'sizes'>[] = [
  {
    name: 'A·Bᵀ',
    prepare(size) {
      const [a, b, out] = [randomMatrix(size), definiteMatrix(size), createMatrix(size, size)];
      return () => multiplyByTransposed(a, b, out);
    },
  },
  {
    name: 'Symmetric eigenvalues and vectors',
    prepare(size) {
      const a = definiteMatrix(size);
      const out = decomposeSymmetric(a);
      return () => decomposeSymmetric(a, out);
    },
  },
  {
    name: 'Singular values and vectors',
    prepare(size) {
      const a = randomMatrix(size);
      return () => decomposeSingular(a);
    },
  },
];
