// Seeded matrices, and plain-loop linear algebra that is independent of the kernels.
import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { Random } from '../../src/kernels/random.ts';
import { createMatrix, identity } from '../../src/numerics/matrix.ts';
import { maxDistance, maxNorm } from '../../src/numerics/vector.ts';
import { assertAtMost } from './assertions.js';

export function matrixOf(rows, columns, entry) {
  const matrix = createMatrix(rows, columns);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) matrix.data[i * columns + j] = entry(i, j);
  }
  return matrix;
}

export const entryOf = (matrix, i, j) => matrix.data[i * matrix.columns + j];
export const asColumn = (data) => ({ rows: data.length, columns: 1, data });
export const transposed = (a) => matrixOf(a.columns, a.rows, (i, j) => entryOf(a, j, i));
export const scaled = (a, factor) => ({ ...a, data: a.data.map((value) => value * factor) });
export const diagonal = (values) =>
  matrixOf(values.length, values.length, (i, j) => (i === j ? values[i] : 0));

export function product(a, b, ...more) {
  const result = matrixOf(a.rows, b.columns, (i, j) => {
    let sum = 0;
    for (let k = 0; k < a.columns; k++) sum += entryOf(a, i, k) * entryOf(b, k, j);
    return sum;
  });
  return more.length > 0 ? product(result, ...more) : result;
}

export function randomMatrix(random, rows, columns, magnitude = 1) {
  return matrixOf(rows, columns, () => magnitude * random.uniform(-1, 1));
}

export const randomVector = (random, length) => randomMatrix(random, length, 1).data;

export function matrixOfRank(random, rows, columns, rank) {
  return product(randomMatrix(random, rows, rank), randomMatrix(random, rank, columns));
}

/** Matrices that trouble factorizations, with entries of at most about 1. */
export function awkwardMatrices(random, rows, columns) {
  const noise = () => random.uniform(-1, 1);
  const size = Math.max(rows, columns);
  const entries = [
    noise,
    () => 0,
    () => 1,
    (i, j) => Number(i === j),
    (i, j) => Number(i === j + 1),
    (i, j) => 1 / (i + j + 1),
    () => (random.uniform() < 0.15 ? Math.sign(noise()) : 0),
    (i, j) => noise() * 10 ** ((-60 * (i + j)) / size),
    (i, j) => noise() * 10 ** ((60 * (i + j)) / size - 120),
    (i, j) => (Math.abs(i - j) <= 1 ? noise() * 10 ** (-120 * random.uniform()) : 0),
  ];
  const deficient = matrixOfRank(random, rows, columns, Math.min(rows, columns) >> 1);
  return [deficient, ...entries.map((entry) => matrixOf(rows, columns, entry))];
}

/** Square matrices with a NaN or an infinity on or below the diagonal. */
export function spoiledMatrices(size) {
  const places = [0, size * (size - 1), size * size - 1];
  return [NaN, Infinity, -Infinity].flatMap((value) =>
    places.map((place) => {
      const matrix = matrixOf(size, size, (i, j) => (i === j ? size : 0.5));
      matrix.data[place] = value;
      return matrix;
    }),
  );
}

/**
 * Checks `property(random, sizes, magnitude)` on each listed shape, then on random small ones of
 * as many sizes, from 0 up. The magnitude is 1 or 1e±150.
 */
export function forShapes(shapes, property, runs = 60) {
  const magnitudes = [1, 1e150, 1e-150];
  const sizes = fc.tuple(...shapes[0].map(() => fc.integer({ min: 0, max: 21 })));
  const examples = shapes.map((shape, i) => [i, shape, magnitudes[i % 3]]);
  fc.assert(
    fc.property(fc.nat(), sizes, fc.constantFrom(...magnitudes), (seed, shape, magnitude) => {
      property(new Random(seed), shape, magnitude);
    }),
    { seed: 1, numRuns: runs + shapes.length, examples, endOnFailure: true },
  );
}

/** Shapes agree, and entries do within `tolerance` times `magnitude`, by default the largest. */
export function assertMatrixClose(actual, expected, tolerance, magnitude = maxNorm(expected.data)) {
  assert.equal([actual.rows, actual.columns], [expected.rows, expected.columns]);
  assertAtMost(maxDistance(expected.data, actual.data), tolerance * magnitude, 'largest error');
}

export function assertOrthonormalRows(a) {
  assertMatrixClose(product(a, transposed(a)), identity(a.rows), 1e-13);
}
