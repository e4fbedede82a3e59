// BOBYQA's inverse KKT matrix and model, against their defining identities.
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { BobyqaModel } from '../../src/kernels/bobyqa.ts';
import { Random } from '../../src/kernels/random.ts';
import { matrixToRows } from '../../src/numerics/matrix.ts';
import { dot, filled, maxNorm, norm, scale, subtract } from '../../src/numerics/vector.ts';
import { assertAtMost, assertClose } from '../support/assertions.js';
import { arrayOf } from '../support/bobyqa.js';
import { entryOf, matrixOf, product, randomVector, transposed } from '../support/matrices.js';

const wavy = (x) => x.reduce((sum, value, i) => sum + Math.cos(value + i) + value * x[0], 0);
const pointsOf = (model) => Array.from({ length: model.count }, (_, j) => model.point(j));

function createModel(n, m, { f = wavy, lower = -Infinity, upper = Infinity } = {}) {
  const model = new BobyqaModel(m, filled(n, 0), filled(n, 1), filled(n, lower), filled(n, upper));
  const values = Float64Array.from(pointsOf(model), f);
  if (m > 2 * n + 1) model.orient(values);
  model.fit(Float64Array.from(pointsOf(model), f));
  return model;
}

const acceptTrial = (model, f) =>
  model.accept(f(model.trialPoint(new Float64Array(model.dimension))));

function takeRandomStep(model, random, length, f) {
  const direction = randomVector(random, model.dimension);
  model.setStep(scale(direction, length / norm(direction)));
  model.shiftOriginIfFar(model.stepLength);
  if (model.stepLength > 0 && model.planTrustStep(length)) acceptTrial(model, f);
}

const offsetsOf = (model) =>
  matrixToRows(arrayOf(model, 'points')).map((point) => Float64Array.from(point));

/**
 * H lacks its constant row and column, so W·H = I is checked after taking one equation from the
 * others: for j < m, H·(W·eⱼ − W·e₀) = eⱼ − e₀, and likewise for the linear terms.
 */
function assertInverse(model, tolerance) {
  const { count: m, dimension: n } = model;
  const y = offsetsOf(model);
  const size = Math.max(...y.map(norm));
  const [factor, border] = [arrayOf(model, 'factor'), arrayOf(model, 'border')];
  const omega = product(transposed(factor), factor);
  const inverse = matrixOf(m + n, m + n, (i, j) => {
    if (i < m && j < m) return entryOf(omega, i, j);
    return i >= m ? entryOf(border, i - m, j) : entryOf(border, j - m, i);
  });
  const system = (i, j) => {
    if (i < m && j < m) return dot(y[i], y[j]) ** 2 / 2;
    return i < m ? y[i][j - m] : j < m ? y[j][i - m] : 0;
  };
  const differences = matrixOf(m + n, m + n, (i, j) => system(i, j) - (j < m ? system(i, 0) : 0));
  const actual = product(inverse, differences);
  const unit = (i) => (i < m ? 1 : size ** 3);
  const errors = matrixOf(m + n, m + n, (i, j) => {
    const expected = Number(i === j) - Number(i === 0 && j < m);
    return ((entryOf(actual, i, j) - expected) * unit(j)) / unit(i);
  });
  assertAtMost(maxNorm(errors.data), tolerance, 'error in H·W');
}

function assertInterpolates(model, f, tolerance) {
  const y = offsetsOf(model);
  const values = model.values();
  const magnitude = maxNorm(values);
  assertClose(values, pointsOf(model).map(f), 1e-12 * magnitude);
  assert.is(model.bestValue, Math.min(...values));
  const [gradient, hessian, weights] = ['gradient', 'hessian', 'weights'].map((name) =>
    arrayOf(model, name),
  );
  const rows = matrixToRows(hessian);
  const centre = y[values.indexOf(model.bestValue)];
  const predicted = y.map((point) => {
    const step = subtract(point, centre);
    const explicit = rows.reduce((sum, row, i) => sum + step[i] * dot(row, step), 0);
    const implicit = y.reduce((sum, term, j) => sum + weights.data[j] * dot(term, step) ** 2, 0);
    return model.bestValue + dot(gradient.data, step) + (explicit + implicit) / 2;
  });
  assertClose(predicted, values, tolerance * magnitude, 'model');
}

function assertSound(model, f, tolerance = 1e-8) {
  assertInverse(model, tolerance);
  assertInterpolates(model, f, tolerance);
}

/** Checks `property(random, n, m, f)` for values of f from 1e-150 to 1e100. */
function forSizes(property) {
  const listed = [
    [1, 0],
    [2, 0],
    [2, 2],
    [3, 0],
    [5, 14],
    [7, 6],
    [41, 40],
  ];
  const sizes = fc.tuple(fc.integer({ min: 1, max: 7 }), fc.nat());
  const magnitudes = [1, 1e100, 1e-150];
  fc.assert(
    fc.property(fc.nat(), sizes, fc.constantFrom(...magnitudes), (seed, [n, extra], magnitude) => {
      const m = n + 2 + (extra % ((n * (n + 1)) / 2));
      property(new Random(seed), n, m, (x) => magnitude * wavy(x));
    }),
    { seed: 1, numRuns: 25, examples: listed.map((size, i) => [i, size, magnitudes[i % 3]]) },
  );
}

test('the first H and model are right for every m, and beside a bound', () => {
  forSizes((random, n, m, f) => {
    assertSound(createModel(n, m, { f }), f, 1e-13);
    assertSound(createModel(n, m, { f, lower: -random.uniform(), upper: 2 }), f, 1e-13);
  });
});

test('pairs cycle as in the report, and lean downhill', () => {
  const model = createModel(5, 20, { f: (x) => x[0] - x[1] - x[2] - x[3] - x[4] });
  const pairs = pointsOf(model).slice(11);
  const axes = pairs.map((x) => [1, 2, 3, 4, 5].filter((i) => x[i - 1] !== 0).join(''));
  assert.equal(axes, ['12', '23', '34', '45', '15', '13', '24', '35', '14']);
  assert.equal([...pairs[0]], [-1, 1, 0, 0, 0]);
});

test('updates keep H the inverse and the model an interpolant', () => {
  forSizes((random, n, m, f) => {
    const model = createModel(n, m, { f });
    for (let k = 0; k < 8; k++) {
      takeRandomStep(model, random, 1, f);
      assert.ok(model.planGeometryStep(1));
      acceptTrial(model, f);
      if (n < 10 || k === 7) assertSound(model, f);
    }
  });
});

test('so do shifts of origin, resets and rescues', () => {
  forSizes((random, n, m, f) => {
    const model = createModel(n, m, { f });
    for (let k = 0; k < 6; k++) takeRandomStep(model, random, 1, f);
    assert.ok(model.shiftOriginIfFar(0));
    assertSound(model, f);
    assert.ok(offsetsOf(model).some((point) => maxNorm(point) === 0));
    takeRandomStep(model, random, 1, f);
    model.reset();
    assertSound(model, f);

    const fresh = model.rescue(0.7, 1).filter(Number.isNaN).length;
    assert.ok(fresh >= 1 && (n < 3 || fresh < m / 2), `${fresh} of ${m} points are new`);
    model.fit(Float64Array.from(pointsOf(model), f));
    assertSound(model, f);
  });
});

test('H stays the inverse while the points shrink by twelve orders', () => {
  for (const n of [1, 2, 5]) {
    const model = createModel(n, 2 * n + 1);
    for (let radius = 1; radius > 1e-12; radius /= 4) {
      while (model.spread > 2 * radius) {
        model.shiftOriginIfFar(radius);
        assert.ok(model.planGeometryStep(radius));
        model.accept(model.bestValue + radius);
      }
      model.shiftOriginIfFar(0);
      assertInverse(model, 1e-6);
    }
  }
});

test('a step onto another point is never planned in place of a third', () => {
  const model = createModel(3, 7, { f: (x) => dot(x, x) });
  model.setStep(model.point(2));
  assert.ok(model.planTrustStep(1));
  acceptTrial(model, (x) => dot(x, x));
  assertSound(model, (x) => dot(x, x));
  model.setStep(filled(3, NaN));
  assert.not.ok(model.planTrustStep(1));
});

test('both kinds of step keep to the ball, and meet bounds exactly', () => {
  const f = (x) => x[0] - x[1] + (x[2] - 0.3) ** 2;
  const model = createModel(3, 7, { f, lower: -1.1, upper: 1.3 });
  const x = new Float64Array(3);
  for (let k = 0; k < 20; k++) {
    const isTrusted = k % 2 === 0 && model.findTrustStep(0.5) > 0.01;
    assert.ok(isTrusted ? model.planTrustStep(0.5) : model.planGeometryStep(0.5));
    assertAtMost(model.stepLength, 0.5 + 1e-12);
    assert.ok(model.trialPoint(x).every((value) => value >= -1.1 && value <= 1.3));
    acceptTrial(model, f);
  }
  assert.equal([...model.bestPoint(x)].slice(0, 2), [-1.1, 1.3]);
});

test.run();
