import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Random } from '../../src/kernels/random.ts';
import { selectByPivoting } from '../../src/models/geometry/pivoting.ts';
import { highestPeak, lagrangePolynomials } from '../../src/models/geometry/poisedness.ts';
import {
  isInRegion,
  maximizeByEnumeration,
  maximizeMagnitude,
} from '../../src/models/geometry/region.ts';
import { repairSet } from '../../src/models/geometry/repair.ts';
import { countTerms, fromCoefficients } from '../../src/models/quadratic/basis.ts';
import { valueAt } from '../../src/models/quadratic/quadratic.ts';
import { maxNorm } from '../../src/numerics/vector.ts';
import { assertAtMost, assertClose } from '../support/assertions.js';
import { randomVector } from '../support/matrices.js';

const random = new Random(2);
const vector = (...entries) => Float64Array.from(entries);
const unitBall = (n) => ({ center: new Float64Array(n), radius: 1 });

test('Lemma 3.4: the enumeration reaches a quarter of the largest coefficient, and no more is sure', () => {
  for (let trial = 0; trial < 200; trial++) {
    const ball = unitBall(1 + (trial % 4));
    const coefficients = randomVector(random, countTerms(ball.center.length)).map((c) => c ** 5);
    coefficients[0] /= 4;
    const { magnitude } = maximizeByEnumeration(fromCoefficients(coefficients, ball), ball);
    assertAtMost(maxNorm(coefficients) / 4, magnitude);
  }
  const tight = fromCoefficients(vector(-0.25, 0, 0, 1), unitBall(2));
  assertClose(maximizeMagnitude(tight, unitBall(2)).magnitude, 0.25, 1e-14);
});

test('the peak in ball ∩ box is in it, and near the best of a grid', () => {
  for (let trial = 0; trial < 60; trial++) {
    const side = (sign) => randomVector(random, 2).map((u) => sign * Math.max(0, u + 0.4));
    const region = { ...unitBall(2), lower: side(-1), upper: side(1) };
    const polynomial = fromCoefficients(randomVector(random, trial % 4 ? 6 : 3), region);
    const { x, magnitude } = maximizeMagnitude(polynomial, region);
    assert.ok(isInRegion(x, region));
    assertClose(Math.abs(valueAt(polynomial, x)), magnitude, 1e-14);
    for (let k = 0; k < 441; k++) {
      const y = vector((k % 21) / 10 - 1, Math.floor(k / 21) / 10 - 1);
      if (isInRegion(y, region)) assertAtMost(Math.abs(valueAt(polynomial, y)), 1.02 * magnitude);
    }
  }
});

test('every repair completes a set in a corner of a box', () => {
  const region = { center: vector(5, 5, 5), radius: 0.1, lower: vector(5, 5, 5) };
  for (const method of ['lu', 'qr', 'lagrange']) {
    const { points } = repairSet([region.center], region, { method });
    assert.ok(points.length === 10 && points.every((x) => isInRegion(x, region)));
    assertAtMost(highestPeak(lagrangePolynomials(points, region), region).magnitude, 30, method);
  }
});

test('pivoting takes any basis, weights and maximiser', () => {
  const pivoting = {
    basis: ([x, y]) => vector(1, x + y, (x + y) ** 2),
    candidates: [vector(0, 0), vector(1, 1), vector(1, 0), vector(0, -0.5), vector(3, -3)],
    weights: [1, 0.01, 1, 1, 1],
    threshold: 1e-14,
    maximize: () => vector(-1, 0),
  };
  assert.equal(selectByPivoting(pivoting).sources, [0, 2, 3]);
  assert.equal(selectByPivoting(pivoting).pivots, [1, 1, 0.75]);
  assert.equal(selectByPivoting({ ...pivoting, renewLast: true }).sources, [0, 2, -1]);
});

test.run();
