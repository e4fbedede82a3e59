import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  multiply,
  multiplyByTransposed,
  multiplyTransposed,
  multiplyTransposedVector,
  multiplyVector,
  pairwiseSquaredDistances,
  quadraticForm,
  rotateRows,
  squaredDistances,
  transpose,
  updateRankOne,
  updateSymmetricRankOne,
  updateSymmetricRankTwo,
  weightedGram,
} from '../../src/kernels/products.ts';
import {
  copyMatrix,
  createMatrix,
  matrixFromRows,
  matrixToRows,
  row,
} from '../../src/numerics/matrix.ts';
import { squaredDistance } from '../../src/numerics/vector.ts';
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
  transposed,
} from '../support/matrices.js';

const SHAPES = [
  [1, 1],
  [2, 2],
  [7, 5],
  [0, 3],
  [3, 0],
  [270, 67],
];

test('the three matrix products match their definitions, and leave their factors alone', () => {
  const shapes = [
    [1, 1, 1],
    [2, 2, 2],
    [3, 0, 3],
    [0, 3, 3],
    [13, 261, 135],
    [6, 300, 41],
    [70, 9, 3],
  ];
  forShapes(shapes, (random, [rows, depth, columns], magnitude) => {
    const a = randomMatrix(random, rows, depth, magnitude);
    const b = randomMatrix(random, depth, columns, magnitude);
    const expected = product(a, b);
    assertMatrixClose(multiply(a, b), expected, 1e-14);
    assertMatrixClose(multiplyByTransposed(a, transposed(b)), expected, 1e-14);
    assertMatrixClose(multiplyTransposed(transposed(a), b), expected, 1e-14);
    assertMatrixClose(multiplyByTransposed(a, a), product(a, transposed(a)), 1e-14);
    assert.equal(product(a, b), expected);
  });
});

test('products with vectors, the quadratic form and the transpose match their definitions', () => {
  forShapes(SHAPES, (random, [rows, columns], magnitude) => {
    const a = randomMatrix(random, rows, columns, magnitude);
    const x = randomVector(random, columns);
    const y = randomVector(random, rows);
    const tolerance = 1e-13 * magnitude;
    assertClose(multiplyVector(a, x), product(a, asColumn(x)).data, tolerance);
    assertClose(
      multiplyTransposedVector(a, y),
      product(transposed(a), asColumn(y)).data,
      tolerance,
    );
    assert.equal(transpose(a), transposed(a));
    const square = randomMatrix(random, columns, columns, magnitude);
    const form = product(transposed(asColumn(x)), square, asColumn(x));
    assertClose(quadraticForm(square, x), form.data[0], tolerance);
  });
});

test('the Gram matrix takes weights of any sign, and is exactly symmetric', () => {
  forShapes(SHAPES, (random, [rows, columns], magnitude) => {
    const a = randomMatrix(random, rows, columns, magnitude);
    const weights = randomVector(random, rows);
    const gram = weightedGram(a, weights);
    assertMatrixClose(gram, product(transposed(a), diagonal(weights), a), 1e-13);
    assertMatrixClose(gram, transposed(gram), 0);
    assertMatrixClose(weightedGram(a), product(transposed(a), a), 1e-14);
  });
});

test('a rank-one update adds an outer product', () => {
  forShapes(SHAPES, (random, [rows, columns], magnitude) => {
    const a = randomMatrix(random, rows, columns, magnitude);
    const x = randomVector(random, rows);
    const y = randomVector(random, columns);
    const expected = matrixOf(rows, columns, (i, j) => entryOf(a, i, j) - magnitude * x[i] * y[j]);
    updateRankOne(a, -magnitude, x, y);
    assertMatrixClose(a, expected, 1e-15, magnitude);
  });
});

test('symmetric updates keep exact symmetry', () => {
  forShapes([[1], [2], [67]], (random, [size], magnitude) => {
    const [x, y, z] = [0, 1, 2].map(() => randomVector(random, size));
    const [alpha, beta] = randomMatrix(random, 2, 1, magnitude).data;
    const a = createMatrix(size, size);
    updateSymmetricRankOne(a, alpha, z);
    updateSymmetricRankTwo(a, beta, x, y);
    const entry = (i, j) => alpha * z[i] * z[j] + beta * (x[i] * y[j] + y[i] * x[j]);
    assertMatrixClose(a, matrixOf(size, size, entry), 1e-14, magnitude);
    assertMatrixClose(a, transposed(a), 0);
  });
});

test('a Givens rotation zeroes the entry that it was made for', () => {
  const a = matrixFromRows([
    [3, 5],
    [7, 7],
    [4, 0],
  ]);
  rotateRows(a, 0, 2, 0.6, 0.8);
  assertClose(a.data, [5, 3, 7, 7, 0, -4], 1e-15);
});

test('distances keep their digits far from the origin', () => {
  forShapes(SHAPES, (random, [count, dimension]) => {
    const [a, b] = [count, 3].map((rows) =>
      matrixOf(rows, dimension, () => 1e9 + random.uniform()),
    );
    const expected = matrixOf(count, 3, (i, j) => squaredDistance(row(a, i), row(b, j)));
    assertMatrixClose(pairwiseSquaredDistances(a, b), expected, 1e-14);
    assertClose(squaredDistances(a, row(b, 1)), row(transposed(expected), 1), 1e-13);
  });
});

test('`out` may be an input, or a larger buffer whose remainder is kept', () => {
  const a = matrixFromRows([
    [1, 2],
    [3, 4],
  ]);
  const same = copyMatrix(a);
  assert.is(multiply(same, same, same), same);
  assert.equal(matrixToRows(same), [
    [7, 10],
    [15, 22],
  ]);
  const large = matrixOf(1, 6, () => 9);
  const result = transpose(a, large);
  assert.equal([result.rows, result.columns, ...large.data], [2, 2, 1, 3, 2, 4, 9, 9]);
  assert.equal([...multiplyVector(result, Float64Array.of(1, 1))], [4, 6]);
});

test('a NaN spoils only the entries that depend on it', () => {
  const a = matrixOf(7, 7, (i, j) => (i === 6 && j === 6 ? NaN : 1));
  assert.equal(
    multiply(a, a).data.map(Number.isNaN),
    matrixOf(7, 7, (i, j) => i === 6 || j === 6).data,
  );
});

test.run();
