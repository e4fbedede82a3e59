import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Random } from '../../src/kernels/random.ts';
import { RADIAL_BASES } from '../../src/models/rbf/basis.ts';
import { fitKriging, fitRbf } from '../../src/models/surrogates.ts';
import { assertAtMost, assertClose, assertRefuses } from '../support/assertions.js';

const FITS = [fitRbf, fitKriging];
const wave = ([a, b]) => Math.sin(3 * a) + b * b;
const rms = (errors) => Math.hypot(...errors) / Math.sqrt(errors.length);

function scatter(count, dimension = 2, seed = 1) {
  const random = new Random(seed);
  return Array.from({ length: count }, () =>
    Array.from({ length: dimension }, () => random.uniform(-1, 1)),
  );
}

const inside = (dimension) => scatter(100, dimension, 2).map((x) => x.map((entry) => 0.8 * entry));
const errorOf = (model, f, dimension = 2) =>
  rms(inside(dimension).map((x) => model.value(x) - f(x)));

test('a fit interpolates, and predicts values and gradients between its points', () => {
  const points = scatter(80);
  const values = points.map(wave);
  const models = [
    ...RADIAL_BASES.map((basis) => [
      fitRbf(points, values, { basis }),
      { linear: 0.05, 'thin-plate': 0.02 }[basis] ?? 0.01,
    ]),
    ...['constant', 'linear'].map((trend) => [fitKriging(points, values, { trend }), 1e-4]),
  ];
  for (const [model, tolerance] of models) {
    assertClose(points.map(model.value), values, 1e-5);
    assertAtMost(errorOf(model, wave), tolerance);
    assertClose(model.gradient([0.2, 0.3]), [3 * Math.cos(0.6), 0.6], 10 * tolerance);
  }
});

test('the units of the variables and of the values make no difference', () => {
  const points = scatter(20);
  const convert = ([a, b]) => [1e-9 * a, 1e6 * b + 1e8];
  for (const fit of FITS) {
    const plain = fit(points, points.map(wave));
    for (const unit of [1e-290, 1e290]) {
      const converted = fit(
        points.map(convert),
        points.map((x) => unit * wave(x)),
      );
      const x = [0.2, 0.3];
      const [first, second] = converted.gradient(convert(x));
      assertClose(converted.value(convert(x)) / unit, plain.value(x), 1e-6);
      assertClose([first / unit / 1e9, (second / unit) * 1e6], plain.gradient(x), 1e-5);
      assertClose(converted.leaveOneOutError / unit, plain.leaveOneOutError, 1e-6);
    }
  }
});

test('a leave-one-out error is that of the fit without the point, or NaN if there is none', () => {
  const points = [[0.1, 0.2], ...scatter(15)];
  const values = points.map(wave);
  const { leaveOneOut, leaveOneOutError } = fitRbf(points, values);
  assertClose(
    leaveOneOut[0],
    values[0] - fitRbf(points.slice(1), values.slice(1)).value(points[0]),
    1e-10,
  );
  assertClose(leaveOneOutError, rms(leaveOneOut), 1e-14);
  const tee = fitRbf(
    [
      [0, 0],
      [1, 0],
      [2.3, 0],
      [3, 0],
      [1, 1],
    ],
    [0, 1, 4, 9, 5],
  );
  assert.equal(tee.leaveOneOut.map(Number.isNaN), [false, false, false, false, true]);
});

test('kriging finds which variable matters, and its variance measures its errors', () => {
  const f = ([a, b]) => Math.sin(5 * a) + 0.3 * b;
  const points = scatter(25, 3);
  const model = fitKriging(points, points.map(f));
  assertAtMost(5 * model.lengths[0], Math.min(model.lengths[1], model.lengths[2]));
  const standardized = inside(3).map((x) => (model.value(x) - f(x)) / Math.sqrt(model.variance(x)));
  assertClose(Math.log(rms(standardized)), 0, Math.log(4));
  assertAtMost(model.variance(points[0]), 1e-9);
  assertAtMost(0.1, model.variance([9, 0, 0]));
});

test('a noisy fit smooths, and kriging estimates the noise', () => {
  const random = new Random(3);
  const points = scatter(120);
  const values = points.map((x) => wave(x) + 0.1 * random.normal());
  for (const fit of FITS) {
    const smooth = fit(points, values, { noisy: true });
    assertAtMost(errorOf(smooth, wave), Math.min(0.06, errorOf(fit(points, values), wave)));
    assertClose(smooth.leaveOneOutError, 0.11, 0.025);
  }
  assertClose(fitKriging(points, values, { noisy: true }).noise, 0.1, 0.02);
});

test('repeated points take the mean of their values', () => {
  const points = [...scatter(12), [0.5, 0.5], [0.5, 0.5], [0.5, 0.5 + 1e-15]];
  const values = [...scatter(12).map(wave), 1, 1.2, 1.4];
  for (const fit of FITS) {
    const model = fit(points, values);
    assertClose(model.value([0.5, 0.5]), 1.2, 1e-6);
    assertClose(model.leaveOneOut[14] - model.leaveOneOut[12], 0.4, 1e-12);
    assertClose(fit(points, values, { noisy: true }).value([0.5, 0.5]), 1.2, 0.2);
  }
});

test('points in a line, a fixed variable, few points and equal values give usable fits', () => {
  const line = (t) => [t, 3 - 2 * t, 7];
  const steps = [0, 0.1, 0.25, 0.4, 0.5, 0.7, 0.85, 1];
  for (const fit of FITS) {
    const model = fit(steps.map(line), steps.map(Math.exp));
    assertClose(model.value(line(0.6)), Math.exp(0.6), 1e-3);
    assert.ok(model.gradient(line(0.6))[2] === 0);
    assertClose(
      fit(
        [
          [0, 0, 0],
          [1, 2, 3],
        ],
        [1, 3],
      ).value([0.5, 1, 1.5]),
      2,
      1e-9,
    );
    const flat = fit(scatter(6), Array(6).fill(4), { noisy: true });
    assertClose(
      [flat.value([2, 0]), flat.leaveOneOutError, ...flat.gradient([2, 0])],
      [4, 0, 0, 0],
      0,
    );
  }
  const withTrend = () => fitKriging(steps.map(line), steps, { trend: 'linear' });
  assertRefuses(withTrend, 'invalid-argument', /line or plane.*"constant"/);
});

test('kriging on many points takes its lengths from a subset, and still fits all', () => {
  const points = scatter(450);
  const model = fitKriging(points, points.map(wave));
  assertAtMost(errorOf(model, wave), 1e-5);
});

test('bad input is refused, with its cause', () => {
  const points = scatter(3);
  for (const fit of FITS) {
    const refuses = (pattern, ...input) =>
      assertRefuses(() => fit(...input), 'invalid-argument', pattern);
    refuses(/points must be a list of rows/, 'table', []);
    refuses(/points\[0\] must be a list/, [1, 2, 3], [1, 2, 3]);
    refuses(/points\[1\] has length 1/, [[0, 0], [1]], [1, 2]);
    refuses(/values has length 2, but must have length 3/, points, [1, 2]);
    refuses(/values\[1\] must be a finite number/, points, [1, NaN, 2]);
    refuses(/two different points/, [], []);
    refuses(/two different points/, [[1], [1]], [1, 2]);
    assertRefuses(() => fit(points, [1, 2, 3]).value([1]), 'invalid-argument', /x has length 1/);
    assertRefuses(() => fit(points, [1, 2, 3], { nosy: true }), 'unknown-option', /"noisy"/);
    assertRefuses(() => fit(Array(4001).fill([0]), []), 'too-large', /limit is 4000/);
  }
});

test.run();
