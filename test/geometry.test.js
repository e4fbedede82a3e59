// 'thalweg/geometry' against Conn, Scheinberg and Vicente (2008).
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  errorBounds,
  interpolate,
  lagrangePolynomials,
  poisedness,
  repairSet,
} from '../src/geometry.ts';
import { Random } from '../src/kernels/random.ts';
import { assertAtMost, assertClose, assertRefuses } from './support/assertions.js';

const { cos, exp, hypot, sin, sqrt, PI, SQRT1_2 } = Math;
const random = new Random(4);
const cloud = (count, n) =>
  Array.from({ length: count }, () => Array.from({ length: n }, () => random.uniform(-0.5, 0.5)));
const polygon = (sides) =>
  Array.from({ length: sides }, (_, k) => [cos((2 * PI * k) / sides), sin((2 * PI * k) / sides)]);
const STAR = [
  [0, 0],
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
  [SQRT1_2, -SQRT1_2],
];
const DISC = [
  [0, 0],
  ...[0.25, 0.5, 0.75, 1].flatMap((r) => polygon(72).map(([x, y]) => [r * x, r * y])),
];
const scaled = (points, factor, shift = [0, 0]) =>
  points.map((x) => x.map((v, i) => shift[i] + factor * v));
const gap = (a, b) => hypot(...a.map((v, i) => v - b[i]));
const spectral = ([[a, b], [, d]]) => Math.abs(a + d) / 2 + hypot((a - d) / 2, b);
const euclideanLambda = (points) => {
  const polynomials = lagrangePolynomials(points);
  return Math.max(...DISC.map((x) => hypot(...polynomials.map((l) => l.value(x)))));
};

const wave = ([x, y]) => exp(x + 2 * y);
const waveErrors = (model, x) => ({
  value: Math.abs(model.value(x) - wave(x)),
  gradient: gap(model.gradient(x), [wave(x), 2 * wave(x)]),
  hessian: spectral(
    model.hessian(x).map((row, i) => row.map((h, j) => h - (i + 1) * (j + 1) * wave(x))),
  ),
});

test('measures known sets, whatever their place and size', () => {
  for (const set of [
    STAR,
    scaled(STAR, 0.01, [3, -7]),
    scaled(STAR, 1e-200),
    scaled(STAR, 1e200),
  ]) {
    const { lambda, inverseNorm, condition, worst } = poisedness(set);
    assertClose([lambda, inverseNorm, condition], [1.3318, 3.3556, 8.8052], 1e-3);
    assertClose(Math.abs(lagrangePolynomials(set)[worst.index].value(worst.x)), lambda, 1e-9);
  }
  assertClose(euclideanLambda(STAR), 1.7422, 5e-3);
  const { lambda, inverseNorm } = poisedness([[0, 0], ...polygon(5)]);
  assertClose([lambda, inverseNorm], [1, 3.2322], 1e-3);
});

test('a singular set has infinite measures, and LU and QR replace only what they must', () => {
  const line = [0, 1, 2, 3, -1, -2].map((t) => [t, 2 * t]);
  for (const [set, replaced] of [
    [polygon(6), 1],
    [line, 3],
    [STAR.map(() => [1, 1]), 5],
  ]) {
    const { lambda, inverseNorm, radius } = poisedness(set);
    assert.equal([lambda, inverseNorm, errorBounds(set, 1).value], [Infinity, Infinity, Infinity]);
    assertRefuses(() => interpolate(set, [1, 2, 3, 4, 5, 6]), 'invalid-argument', /not poised/);
    for (const method of ['lu', 'qr']) {
      const repair = repairSet(set, { method });
      assert.equal([repair.added.length, repair.dropped.length], [replaced, replaced]);
      assert.equal(repairSet(repair.points, { method, radius }).added, []);
    }
  }
});

test('Propositions 5.1 and 5.2, and the bound (5.1), hold for every variant', () => {
  const variants = [{ method: 'lu' }, { method: 'qr' }, { method: 'qr', wholeNullSpace: true }];
  for (let trial = 0; trial < 72; trial++) {
    const degree = 1 + (trial % 2);
    const threshold = degree === 1 ? 0.9 : 0.24;
    const options = {
      ...variants[trial % 3],
      degree,
      threshold,
      enumerate: trial % 12 > 5,
      radius: 0.7,
    };
    const given = cloud(1 + random.integer(15), 1 + random.integer(4));
    const { points, sources, pivots, growth, inverseNorm } = repairSet(given, options);
    assertAtMost(
      threshold / (options.method === 'qr' ? sqrt(points.length) : 1),
      Math.min(...pivots),
    );
    assertAtMost(inverseNorm, ((1 + 1e-12) * growth) / Math.min(...pivots));
    assertClose(poisedness(points, { radius: 0.7 }).inverseNorm, inverseNorm, 1e-9);
    assert.is(sources[0], 0);
    points.forEach((x, i) => {
      assertAtMost(gap(x, given[0]), 0.7 + 1e-12);
      if (sources[i] >= 0) assert.equal(x, given[sources[i]]);
    });
  }
});

test("Powell's rule brings every movable polynomial under the target", () => {
  for (let trial = 0; trial < 10; trial++) {
    const { points } = repairSet([[0, 0], ...cloud(5, 2)], {
      method: 'lagrange',
      lambda: 1.2,
      radius: 1,
    });
    for (const l of lagrangePolynomials(points).slice(1))
      assertAtMost(Math.max(...DISC.map((x) => Math.abs(l.value(x)))), 1.2);
  }
});

test('in a thin box a repair stays inside, and a second one keeps its points', () => {
  const region = { radius: 1, lower: [-1, 1e-4], upper: [1, 0.02] };
  const { points } = repairSet([[0, 1e-4]], region);
  assert.ok(points.every(([, y]) => y >= 1e-4 && y <= 0.02));
  assertAtMost(poisedness(points, region).lambda, 5);
  assert.equal(repairSet(points, region).added, []);
});

test('section 5.3: from 100 random points, all three methods choose a set with ‖M⁻¹‖ below 100', () => {
  for (const n of [2, 3, 5]) {
    const pool = [Array(n).fill(0), ...cloud(99, n)];
    for (const method of ['lu', 'qr', 'lagrange'])
      assertAtMost(repairSet(pool, { method }).inverseNorm, 100);
  }
});

test('the errors fall with orders 3, 2 and 1', () => {
  for (const [radius, ...expected] of [
    [0.1, 1.56e-3, 1.346e-2, 0.1539],
    [0.01, 1.552e-6, 1.344e-4, 0.01532],
  ]) {
    const set = scaled(STAR, radius);
    const model = interpolate(set, set.map(wave));
    const { gradient, hessian } = waveErrors(model, [0, 0]);
    const value = Math.max(...scaled(DISC, radius).map((x) => waveErrors(model, x).value));
    assertClose(
      [value, gradient, hessian].map((error, k) => error / expected[k]),
      [1, 1, 1],
      0.01,
    );
  }
});

test('Theorems 3.3, 4.1 and 4.2 hold on random sets, through each measure', () => {
  for (let trial = 0; trial < 12; trial++) {
    const unit = [[0, 0], ...cloud(trial % 2 ? 5 : 2, 2)];
    const { degree, inverseNorm } = poisedness(unit, { radius: 1 });
    assertAtMost(euclideanLambda(unit), sqrt(unit.length) * inverseNorm);
    assertAtMost(inverseNorm, (degree === 1 ? 1 : 4 * sqrt(6)) * euclideanLambda(unit));

    const set = scaled(unit, 0.1);
    const model = interpolate(set, set.map(wave));
    const lipschitz = sqrt(5) ** (degree + 1) * exp(0.1 * sqrt(5));
    const bounds = errorBounds(set, lipschitz, { radius: 0.1 });
    for (const x of scaled(DISC, 0.1).filter((_, k) => k % 7 === 0)) {
      for (const [key, error] of Object.entries(waveErrors(model, x)))
        assertAtMost(error, bounds[key], key);
    }
    for (const measure of ['condition', 'lambda'])
      assertAtMost(bounds.value, errorBounds(set, lipschitz, { radius: 0.1, measure }).value);
  }
  // With the points 0 and Δ the norm is 1, so the constants show: 2.5γΔ and 3γΔ².
  assert.equal(errorBounds([[0], [2]], 1), { value: 12, gradient: 5, hessian: Infinity });
});

test('interpolates at any degree, with derivatives, in variables of unlike sizes', () => {
  const cubic = ([x, y]) => x * x * (y / 1e-9) - 2 * (y / 1e-9) ** 3 + x;
  const set = cloud(10, 2).map(([x, y]) => [x, 1e-9 * y]);
  const model = interpolate(set, set.map(cubic));
  assert.is(model.degree, 3);
  assertClose(model.value([2, 1e-9]), 4, 1e-8);
  assertClose(
    model.gradient([2, 1e-9]).map((g, i) => g * 1e-9 ** i),
    [5, -2],
    1e-8,
  );
  assertClose(
    model.hessian([2, 1e-9]).flatMap((row, i) => row.map((h, j) => h * 1e-9 ** (i + j))),
    [2, 4, 4, -12],
    1e-8,
  );
  lagrangePolynomials(set).forEach((l, j) =>
    assertClose(
      set.map(l.value),
      set.map((_, i) => Number(i === j)),
      1e-10,
    ),
  );
});

test('bad input is refused with its cause', () => {
  for (const [action, code, pattern] of [
    [() => poisedness([]), 'invalid-argument', /at least one point/],
    [() => poisedness(STAR.slice(1)), 'invalid-argument', /degree 1 takes 3 and degree 2 takes 6/],
    [() => poisedness(cloud(10, 2)), 'invalid-argument', /degree 3/],
    [
      () =>
        poisedness([
          [0, 0],
          [1, NaN],
          [0, 1],
        ]),
      'invalid-argument',
      /points\[1\]\[1\]/,
    ],
    [() => interpolate(STAR, [1]), 'invalid-argument', /values has length 1/],
    [() => lagrangePolynomials(STAR)[0].value([1]), 'invalid-argument', /x has length 1/],
    [() => errorBounds(STAR, -1), 'invalid-argument', /lipschitz/],
    [() => errorBounds(STAR, 1, { radius: 0.5 }), 'invalid-option', /points\[1\] lies beyond/],
    [() => repairSet(STAR, { treshold: 0.1 }), 'unknown-option', /"threshold"/],
    [() => repairSet(STAR, { threshold: 0.25 }), 'invalid-option', /below 0.25/],
    [() => repairSet(STAR, { lower: 1 }), 'invalid-option', /outside its bounds/],
    [() => repairSet(STAR, { lower: 0, upper: [1, 0] }), 'invalid-option', /lower\[1\] equals/],
    [() => repairSet(cloud(1, 44)), 'too-large', /1035 terms/],
    [() => lagrangePolynomials(cloud(18, 1)), 'too-large', /limit is 17/],
  ])
    assertRefuses(action, code, pattern);
});

test.run();
