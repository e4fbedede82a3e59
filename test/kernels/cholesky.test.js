import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  choleskyLogDeterminant,
  factorCholesky,
  solveCholesky,
} from '../../src/kernels/cholesky.ts';
import { assertClose } from '../support/assertions.js';
import {
  asColumn,
  assertMatrixClose,
  diagonal,
  entryOf,
  forShapes,
  matrixOf,
  product,
  randomMatrix,
  randomVector,
  scaled,
  spoiledMatrices,
  transposed,
} from '../support/matrices.js';

function randomFactor(random, size) {
  return matrixOf(size, size, (i, j) =>
    i === j ? random.uniform(1, 2) : j < i ? random.uniform(-1, 1) / size : 0,
  );
}

test('the factor of L·Lᵀ is L, read from the lower triangle alone, and it solves', () => {
  forShapes([[1], [2], [0], [67], [130]], (random, [size], magnitude) => {
    const expected = scaled(randomFactor(random, size), Math.sqrt(magnitude));
    const a = product(expected, transposed(expected));
    const { lower } = factorCholesky(
      matrixOf(size, size, (i, j) => (j > i ? NaN : entryOf(a, i, j))),
    );
    assertMatrixClose(lower, expected, 1e-13);
    const many = randomMatrix(random, size, 5);
    const one = randomVector(random, size);
    assertMatrixClose(solveCholesky(lower, product(a, many)), many, 1e-13);
    assertClose(solveCholesky(lower, product(a, asColumn(one)).data), one, 1e-13);
  });
});

test('min(i, j) + 1 has the factor of all ones, at an order that is taken in blocks', () => {
  const { lower } = factorCholesky(matrixOf(581, 581, (i, j) => Math.min(i, j) + 1));
  assertMatrixClose(
    lower,
    matrixOf(581, 581, (i, j) => Number(j <= i)),
    0,
  );
});

test('a zero pivot is found in any block', () => {
  for (const bad of [63, 64, 322, 580]) {
    const a = matrixOf(581, 581, (i, j) => Math.min(i, j) + Number(i !== bad || j !== bad));
    assert.equal(factorCholesky(a), { failedPivot: bad });
  }
});

test('scaling rows and columns scales the factor', () => {
  forShapes([[33]], (random, [size]) => {
    const factor = randomFactor(random, size);
    const scales = randomVector(random, size).map((value) => 10 ** (100 * value));
    const graded = product(diagonal(scales), factor);
    const { lower } = factorCholesky(product(graded, transposed(graded)));
    assertMatrixClose(product(diagonal(scales.map((value) => 1 / value)), lower), factor, 1e-13);
  });
});

test('the first pivot that is not positive is reported', () => {
  forShapes([[0], [1], [70]], (random, [extra]) => {
    const size = extra + 1;
    const bad = random.integer(size);
    const factor = randomFactor(random, size);
    const signs = diagonal(Float64Array.from({ length: size }, (_, i) => (i < bad ? 1 : -1)));
    assert.equal(factorCholesky(product(factor, signs, transposed(factor))), { failedPivot: bad });
  });
  assert.is(factorCholesky(matrixOf(3, 3, () => 1)).failedPivot, 1);
  for (const a of spoiledMatrices(9)) assert.is(factorCholesky(a).lower, undefined);
});

test('the log-determinant is finite where the determinant overflows', () => {
  const { lower } = factorCholesky(matrixOf(9, 9, (i, j) => (i === j ? 2e150 : 1e150)));
  assertClose(choleskyLogDeterminant(lower), Math.log(10) + 9 * Math.log(1e150), 1e-11);
});

test.run();
