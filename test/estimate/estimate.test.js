// 'thalweg/estimate' against Hare, Jarry-Bolduc and Planiden (2023).
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  createGradientEstimator,
  createHessianEstimator,
  estimateGradient,
  estimateHessian,
  isMinimalPoised,
  minimalPoisedDirections,
} from '../../src/estimate/index.ts';
import { poisedness } from '../../src/geometry.ts';
import { Random } from '../../src/kernels/random.ts';
import { singularValues } from '../../src/kernels/svd.ts';
import { matrixFromRows } from '../../src/numerics/matrix.ts';
import { dot } from '../../src/numerics/vector.ts';
import { assertAtMost, assertClose, assertRefuses } from '../support/assertions.js';

const random = new Random(6);
const list = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const vectors = (count, n, size = 1) =>
  list(count, () => list(n, () => random.uniform(-size, size)));
const axes = (n, h) => list(n, (i) => list(n, (j) => (i === j ? h : 0)));
const negated = (set) => set.map((s) => s.map((v) => -v));
const transposed = (a) => a[0].map((_, j) => a.map((row) => row[j]));
const gap = (a, b) =>
  singularValues(matrixFromRows(a.map((row, i) => row.map((v, j) => v - b[i][j]))))[0];
const pointsOf = (x, options) =>
  createHessianEstimator(x, options)
    .askAll()
    .map((probe) => probe.x);

const rosenbrock = ([x, y]) => 100 * (y - x * x) ** 2 + (1 - x) ** 2;
const X = [-1.2, 1];
const HESSIAN = [
  [1330, 480],
  [480, 200],
];
// Every derivative of this has a norm of at most 1, since its direction has length 1.
const WAVE = [0.6, 0, 0.8];
const wave = (x) => Math.sin(dot(WAVE, x) + 1);
const ORIGIN = [0, 0, 0];

test('each choice of second directions gives its known estimate of Rosenbrock’s Hessian', () => {
  const S = axes(2, 0.1);
  for (const [centered, secondDirections, expected] of [
    [false, undefined, [1056, 460, 460, 200]],
    [false, minimalPoisedDirections(S, 1), [1096, 460, 460, 200]],
    [true, S, [1344, 480, 480, 200]],
    [true, undefined, [1332, 480, 480, 200]],
    [false, negated(S).map((s) => [s]), [1332, 0, 0, 200]],
  ]) {
    const { hessian } = estimateHessian(rosenbrock, X, {
      directions: S,
      secondDirections,
      centered,
    });
    assertClose(hessian.flat(), expected, 1e-8);
  }
});

test('the error is of first order, or of second if centered', () => {
  for (const [h, ...errors] of [
    [0.1, 275.45, 14],
    [0.01, 28.799, 0.14],
    [0.001, 2.8924, 0.0014],
  ]) {
    errors.forEach((error, k) => {
      const options = { step: h, secondDirections: axes(2, h), centered: k === 1 };
      assertClose(gap(estimateHessian(rosenbrock, X, options).hessian, HESSIAN) / error, 1, 1e-3);
    });
  }
});

test('points that differ only by rounding are asked once', () => {
  for (const n of [1, 2, 3, 5]) {
    const directions = vectors(n, n, 0.1);
    const count = (centered, secondDirections) =>
      pointsOf(vectors(1, n)[0], { directions, secondDirections, centered }).length;
    for (const index of [undefined, 0, n - 1])
      assert.is(count(false, minimalPoisedDirections(directions, index)), ((n + 1) * (n + 2)) / 2);
    assert.equal([count(true, directions), count(true)], [n * n + 3 * n + 1, n * n + n + 1]);
    assert.is(count(false, vectors(4, n)), 5 * (n + 1));
  }
});

test('all 16 cases are named, give Proj H on a quadratic, and keep their bounds', () => {
  const sets = {
    underdetermined: () => vectors(2, 3, 0.1),
    determined: () => vectors(3, 3, 0.1),
    overdetermined: () => vectors(5, 3, 0.1),
    nondetermined: () => vectors(4, 2, 0.1).map(([a, b]) => [a, b, a]),
  };
  const H = [
    [2, -1, 3],
    [-1, 5, 0.5],
    [3, 0.5, -4],
  ];
  const quadratic = (x) =>
    dot(
      x,
      H.map((row) => dot(row, x)),
    ) /
      2 +
    x[0] -
    2;
  const waveHessian = WAVE.map((a) => WAVE.map((b) => -Math.sin(1) * a * b));
  const cases = Object.keys(sets).flatMap((s) => Object.keys(sets).map((t) => [s, t]));
  for (const [s, t] of cases) {
    for (const [centered, isShared] of [
      [false, false],
      [false, true],
      [true, false],
      [true, true],
    ]) {
      const directions = sets[s]();
      const options = {
        directions,
        secondDirections: isShared ? sets[t]() : directions.map(sets[t]),
        centered,
      };
      const exact = estimateHessian(quadratic, ORIGIN, options);
      assert.equal(exact.determinacy, { directions: s, secondDirections: t });
      assertAtMost(gap(exact.hessian, exact.project(H)), 1e-8);
      assert.is(gap(exact.hessian, H) < 1e-8, ![s, t].some((kind) => /^(under|non)/.test(kind)));

      const { hessian, project, errorBound } = estimateHessian(wave, ORIGIN, options);
      if (!isShared && /^(over|non)/.test(s) && /^(under|non)/.test(t))
        assert.is(errorBound(1), undefined);
      else assertAtMost(gap(hessian, project(waveHessian)), errorBound(1));
    }
  }
});

test('the bounds have the constants of Proposition 3.4 and Theorems 4.2 and 4.3', () => {
  const directions = axes(4, 0.5);
  const bound = (centered, secondDirections) =>
    estimateHessian(() => 0, [0, 0, 0, 0], { directions, secondDirections, centered }).errorBound(
      3,
    );
  const shorter = axes(4, 0.25);
  assertClose([bound(false, shorter), bound(true, shorter)], [48, 12], 1e-12);
  const ragged = shorter.map((_, i) => shorter.slice(0, i + 1));
  assertClose([bound(false, ragged), bound(true, ragged)], [192, 48], 1e-12);
  assertClose(estimateGradient(() => 0, [0, 0, 0, 0], { directions }).errorBound(3), 1.5, 1e-12);
});

test('Propositions 3.7 and 4.4: centering doubles the sets, and swapping them transposes', () => {
  const estimate = (directions, secondDirections, centered, symmetric) =>
    estimateHessian(wave, ORIGIN, { directions, secondDirections, centered, symmetric }).hessian;
  const [S, T] = [vectors(2, 3), vectors(4, 3)];
  const own = [vectors(1, 3), vectors(3, 3)];
  const doubled = estimate([...S, ...negated(S)], [...own, ...own.map(negated)], false);
  assertAtMost(gap(estimate(S, own, true), doubled), 1e-12);
  for (const centered of [false, true])
    assertAtMost(gap(transposed(estimate(S, T, centered)), estimate(T, S, centered)), 1e-12);
  const [raw, even] = [estimate(S, T, false), estimate(S, T, false, true)];
  assert.equal([even[0][1], even[1][0]], Array(2).fill((raw[0][1] + raw[1][0]) / 2));

  const centered = estimateGradient(wave, ORIGIN, { directions: T });
  const both = estimateGradient(wave, ORIGIN, {
    directions: [...T, ...negated(T)],
    centered: false,
  });
  assertClose(centered.gradient, both.gradient, 1e-12);
  assert.equal([centered.evaluations, centered.determinacy], [8, 'overdetermined']);
  assertAtMost(gap([both.gradient], [WAVE.map((a) => Math.cos(1) * a)]), both.errorBound(1));
});

test('Propositions 5.5, 5.7 and 5.9: a minimal set is poised, and its model interpolates', () => {
  const x = [100, -200, 300];
  for (const index of [undefined, 0, 1, 2]) {
    const directions = vectors(3, 3);
    const secondDirections = minimalPoisedDirections(directions, index);
    const N = vectors(3, 3);
    const mapped = (set) => set.map((s) => N.map((row) => dot(row, s)));
    assert.ok(isMinimalPoised(directions, secondDirections));
    assert.ok(isMinimalPoised(mapped(directions), mapped(secondDirections).reverse()));

    const options = { directions, secondDirections, centered: false };
    const { value, gradient, hessian } = estimateHessian(wave, x, options);
    assertAtMost(gap(hessian, transposed(hessian)), 1e-10);
    assert.ok(poisedness(pointsOf(x, options)).lambda < Infinity);
    for (const point of pointsOf(x, options)) {
      const s = point.map((v, i) => v - x[i]);
      assertClose(
        value +
          dot(gradient, s) +
          dot(
            s,
            hessian.map((row) => dot(row, s)),
          ) /
            2,
        wave(point),
        1e-10,
      );
    }
  }
});

test('Examples 5.6 and 5.8', () => {
  const directions = axes(2, 1);
  const canonical = {
    directions,
    secondDirections: minimalPoisedDirections(directions, 1),
    centered: false,
  };
  assert.equal(pointsOf([0, 0], canonical).map(String).sort(), [
    '0,-1',
    '0,0',
    '0,1',
    '1,-1',
    '1,0',
    '2,-1',
  ]);

  const cross = [
    [1, 0],
    [0, 1],
    [-1, 0],
    [0, -1],
  ];
  const root = Math.SQRT1_2;
  assert.is(poisedness([...cross, [root, root], [-root, -root]]).lambda, Infinity);
  const others = [...cross, [-1, -1]];
  assert.ok(poisedness([[0, 0], ...others]).lambda < Infinity);
  const members = new Set([[0, 0], ...others].map(String));
  const pairs = others.flatMap((a, i) => others.slice(0, i).map((b) => [a, b]));
  const minimal = pairs.flatMap((S) =>
    pairs.filter((T) => isMinimalPoised(S, T)).map((T) => [S, T]),
  );
  assert.ok(minimal.length > 0 && minimal.length < pairs.length ** 2);
  for (const [S, T] of minimal) {
    const points = pointsOf([0, 0], { directions: S, secondDirections: T, centered: false });
    assert.not.ok(points.every((point) => members.has(String(point))));
  }
});

test('default steps are accurate, and suit bounds, fixed variables, noise and unlike sizes', () => {
  assertAtMost(gap(estimateHessian(rosenbrock, X).hessian, HESSIAN), 1e-4);
  assertClose(estimateGradient(rosenbrock, X).gradient, [-215.6, -88], 1e-7);

  const box = { lower: [-1.2, 0], upper: [0, 1] };
  assert.ok(pointsOf(X, box).every(([x, y]) => x >= -1.2 && y <= 1));
  const corner = estimateHessian(rosenbrock, X, box);
  assert.equal([corner.centered, corner.evaluations], [false, 6]);
  assertAtMost(gap(corner.hessian, HESSIAN), 0.05);
  assertClose(corner.gradient, [-215.6, -88], 1e-6);
  const fixed = estimateHessian(rosenbrock, X, { lower: [-2, 1], upper: [2, 1] });
  assertClose(fixed.hessian.flat(), [1330, 0, 0, 0], 1e-4);

  const printed = (x) => Number(rosenbrock(x).toPrecision(7));
  assertAtMost(gap(estimateHessian(printed, X, { noise: 1e-7 }).hessian, HESSIAN), 1);
  const unlike = ([x, y]) => rosenbrock([x / 1e-12, y / 1e12]);
  const { hessian } = estimateHessian(unlike, [-1.2e-12, 1e12], {
    lower: [-2e-12, 0],
    upper: [0, 2e12],
  });
  assertClose([hessian[0][0] * 1e-24, hessian[0][1], hessian[1][1] * 1e24], [1330, 480, 200], 1e-3);
});

test('the batch is told in any order, and a failure names its point and stays pending', () => {
  const estimator = createHessianEstimator(X, { step: 0.5, value: rosenbrock(X) });
  const probes = estimator.askAll();
  assert.is(probes.length, 6);
  assertRefuses(() => estimator.tell(0, NaN), 'invalid-outcome', /point 0, \[-0.7, 1\].*NaN/);
  assertRefuses(() => estimator.tell(6, 1), 'unknown-trial', /no point 6/);
  for (const probe of probes.reverse()) {
    assert.equal([estimator.done, estimator.result], [false, undefined]);
    estimator.tell(probe, { value: rosenbrock(probe.x) });
  }
  assertRefuses(() => estimator.tell(0, 1), 'already-told', /Point 0/);
  assert.equal([estimator.done, estimator.askAll()], [true, []]);
  assert.equal(estimator.result.hessian, estimateHessian(rosenbrock, X, { step: 0.5 }).hessian);
});

test('bad input is refused with its cause', () => {
  const hessianWith = (options) => () => createHessianEstimator(X, options);
  for (const [action, code, pattern] of [
    [() => estimateGradient(X, X), 'invalid-argument', /must be a function/],
    [() => estimateGradient(() => JSON.parse('{'), X), 'objective-threw', /threw at \[-1.19/],
    [() => estimateGradient(async () => 1, X), 'invalid-outcome', /createGradientEstimator/],
    [() => createGradientEstimator([1, NaN]), 'invalid-argument', /x\[1\]/],
    [() => createHessianEstimator(Array(201).fill(0)), 'too-large', /limit is 200/],
    [() => minimalPoisedDirections(axes(2, 1), 2), 'invalid-argument', /index/],
    [hessianWith({ centred: true }), 'unknown-option', /"centered"/],
    [hessianWith({ directions: [[0, 0]] }), 'invalid-option', /not zero/],
    [hessianWith({ directions: [[1, 0]], step: 1 }), 'invalid-option', /not both/],
    [hessianWith({ directions: [[1, 0]], upper: [-1, 2] }), 'invalid-option', /outside the bounds/],
    [hessianWith({ directions: [[1e-30, 0]] }), 'invalid-option', /lost to rounding/],
    [hessianWith({ step: 1e-30 }), 'invalid-option', /lost to rounding/],
    [hessianWith({ secondDirections: [[[1, 0]]] }), 'invalid-option', /1 sets, but there are 2/],
    [hessianWith({ upper: 1, centered: true }), 'invalid-option', /x\[1\] is too near a bound/],
    [hessianWith({ lower: X, upper: X }), 'invalid-option', /fix every variable/],
  ])
    assertRefuses(action, code, pattern);
});

test.run();
