import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { decomposeSymmetric, symmetricEigenvalues } from '../../src/kernels/eigen.ts';
import { assertClose } from '../support/assertions.js';
import {
  assertMatrixClose,
  assertOrthonormalRows,
  awkwardMatrices,
  diagonal,
  entryOf,
  forShapes,
  matrixOf,
  product,
  spoiledMatrices,
  transposed,
} from '../support/matrices.js';

test('A = Vᵀ·Λ·V with ascending values, from the lower triangle, at any rank and scale', () => {
  forShapes([[1], [2], [0], [3], [107]], (random, [size], magnitude) => {
    for (const source of awkwardMatrices(random, size, size)) {
      const entry = (i, j) => magnitude * entryOf(source, Math.max(i, j), Math.min(i, j));
      const stored = matrixOf(size, size, (i, j) => (j > i ? NaN : entry(i, j)));
      const { values, vectors } = decomposeSymmetric(stored);
      assertOrthonormalRows(vectors);
      assertMatrixClose(
        product(transposed(vectors), diagonal(values), vectors),
        matrixOf(size, size, entry),
        1e-12,
      );
      assertClose(values, values.toSorted(), 0);
      assertClose(symmetricEigenvalues(stored), values, 0);
    }
  });
});

test('the second difference matrix has its known spectrum', () => {
  const a = matrixOf(50, 50, (i, j) => [2, -1][Math.abs(i - j)] ?? 0);
  const expected = Array.from({ length: 50 }, (_, k) => 2 - 2 * Math.cos(((k + 1) * Math.PI) / 51));
  assertClose(symmetricEigenvalues(a), expected, 1e-14);
});

test("the close pair of Wilkinson's matrix is resolved", () => {
  const a = matrixOf(21, 21, (i, j) => [Math.abs(i - 10), 1][Math.abs(i - j)] ?? 0);
  assertClose(symmetricEigenvalues(a).slice(19), [10.746194182903322, 10.746194182903393], 2e-14);
});

test('input that is not finite gives NaN', () => {
  for (const a of [1, 2, 9].flatMap(spoiledMatrices)) {
    const { values, vectors } = decomposeSymmetric(a);
    assert.ok([...values, ...vectors.data, ...symmetricEigenvalues(a)].every(Number.isNaN));
  }
});

test.run();
