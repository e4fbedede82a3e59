import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Random } from '../../src/kernels/random.ts';
import { countTerms, enclosingBall, fromCoefficients } from '../../src/models/quadratic/basis.ts';
import {
  fitInterpolation,
  fitLeastFrobenius,
  fitLeastSquares,
} from '../../src/models/quadratic/fit.ts';
import { gradientAt, recenter, valueAt } from '../../src/models/quadratic/quadratic.ts';
import { dot } from '../../src/numerics/vector.ts';
import { assertClose } from '../support/assertions.js';
import { matrixOf, randomVector } from '../support/matrices.js';

const random = new Random(1);
const vector = (...entries) => Float64Array.from(entries);
const cloud = (count, n) => Array.from({ length: count }, () => randomVector(random, n));
const ballOf = (points) => enclosingBall(points, points[0]);
const valuesOf = (model, points) => Float64Array.from(points, (x) => valueAt(model, x));

test('coefficients follow the natural basis, in the coordinates of the ball', () => {
  const model = fromCoefficients(vector(1, 2, 3, 4, 5, 6), { center: vector(1, 1), radius: 2 });
  // At (3, 5), z = (1, 2).
  assert.is(valueAt(model, vector(3, 5)), 1 + 2 + 6 + 2 + 10 + 12);
  assertClose(gradientAt(model, vector(3, 5)), [9, 9.5], 0);
  assertClose(valueAt(recenter(model, vector(-2, 7)), vector(3, 5)), 33, 1e-13);
});

test('every fit recovers several quadratics at once from a poised set', () => {
  for (const n of [1, 2, 5]) {
    const points = cloud(countTerms(n), n);
    const truths = cloud(3, countTerms(n)).map((c) => fromCoefficients(c, ballOf(points)));
    const values = matrixOf(points.length, 3, (i, j) => valueAt(truths[j], points[i]));
    for (const fit of [fitInterpolation, fitLeastSquares, fitLeastFrobenius]) {
      fit(points, values, ballOf(points)).forEach((model, j) => {
        assertClose(model.constant, truths[j].constant, 1e-10);
        assertClose(model.gradient, truths[j].gradient, 1e-10);
        assertClose(model.hessian.data, truths[j].hessian.data, 1e-10);
      });
    }
  }
});

test('a weight of 2 counts a point twice', () => {
  const points = cloud(9, 2);
  const values = randomVector(random, 9);
  const weights = values.map((_, i) => (i === 4 ? 2 : 1));
  const weighted = fitLeastSquares(points, values, ballOf(points), { weights });
  const twice = fitLeastSquares(
    [...points, points[4]],
    vector(...values, values[4]),
    ballOf(points),
  );
  assertClose(valuesOf(weighted, points), valuesOf(twice, points), 1e-12);
});

test('the least Frobenius Hessian is orthogonal to that of any quadratic that vanishes on the set', () => {
  const points = cloud(8, 3);
  const ball = ballOf(points);
  const values = randomVector(random, 8);
  const least = fitLeastFrobenius(points, values, ball);
  assertClose(valuesOf(least, points), values, 1e-12);
  assertClose(valuesOf(fitLeastSquares(points, values, ball), points), values, 1e-12);
  const padded = vector(0, 0, 0, 0, 0, 0, 0, 0, 1, -2);
  const vanishing = fitInterpolation([...points, ...cloud(2, 3)], padded, ball);
  assertClose(dot(least.hessian.data, vanishing.hessian.data), 0, 1e-9);
});

test('too few or repeated points give no curvature, and no interpolant', () => {
  const points = cloud(3, 2);
  for (const set of [points.slice(0, 1), points, [...points, points[1]]]) {
    const values = Float64Array.from(set, ([x, y]) => x - y);
    const model = fitLeastFrobenius(set, values, ballOf(set));
    assertClose(model.hessian.data, [0, 0, 0, 0], 0);
    assertClose(valuesOf(model, set), values, 1e-14);
  }
  assert.is(
    fitInterpolation([...points, points[1]], vector(1, 2, 3, 4), ballOf(points)),
    undefined,
  );
});

test.run();
