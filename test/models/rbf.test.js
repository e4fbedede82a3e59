import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { factorLu, solveLu } from '../../src/kernels/lu.ts';
import { Random } from '../../src/kernels/random.ts';
import { growRbf, solveRbfOnce } from '../../src/kernels/rbf-system.ts';
import { minimizeSmooth, projectOntoRegion } from '../../src/methods/shared/minimize-smooth.ts';
import {
  basisMatrix,
  placeBasis,
  RADIAL_BASES,
  radialBasis,
  tailTerms,
} from '../../src/models/rbf/basis.ts';
import { RbfModel } from '../../src/models/rbf/model.ts';
import { RbfSystem, solveRbf } from '../../src/models/rbf/system.ts';
import { matrixFromRows, matrixToRows, row } from '../../src/numerics/matrix.ts';
import { distance, dot, filled, isInBox, maxNorm, subtract } from '../../src/numerics/vector.ts';
import { assertAtMost, assertClose } from '../support/assertions.js';
import { entryOf, forShapes, matrixOf, randomMatrix, randomVector } from '../support/matrices.js';

const SHAPE = 0.25;
const BASES = [
  ['linear', {}, (r) => -r],
  ['cubic', {}, (r) => r ** 3],
  ['cubic', { exponent: 2.4 }, (r) => r ** 2.4],
  ['thin-plate', {}, (r) => (r === 0 ? 0 : r * r * Math.log(r))],
  ['multiquadric', {}, (r) => -Math.hypot(SHAPE, r)],
  ['multiquadric', { exponent: 1.5 }, (r) => Math.hypot(SHAPE, r) ** 3],
  ['inverse-multiquadric', {}, (r) => 1 / Math.hypot(SHAPE, r)],
  ['gaussian', {}, (r) => Math.exp(-((r / SHAPE) ** 2))],
  ['gaussian', { tail: 'linear' }, (r) => Math.exp(-((r / SHAPE) ** 2))],
].map(([name, settings, phi]) => ({
  basis: radialBasis(name, { shape: SHAPE, ...settings }),
  phi,
}));

/** Checks a property on every basis, at points whose first coordinates keep them apart. */
function forFits(property, shapes = [], runs = 8) {
  const check = (random, [extra, size]) => {
    const dimension = 1 + (size % 12);
    const count = dimension + 2 + extra;
    const points = matrixOf(count, dimension, (i, j) =>
      j === 0 ? 0.2 * (i + random.uniform(0, 0.5)) : random.uniform(-1, 1),
    );
    const values = randomVector(random, count);
    for (const { basis, phi } of BASES) property({ random, points, values, basis, phi });
  };
  forShapes([[0, 0], [1, 1], ...shapes], check, runs);
}

/** The basis functions at x, by their definition. */
const basisAt = ({ points, basis, phi }, x) =>
  Float64Array.from([
    ...matrixToRows(points).map((centre) => phi(distance(x, centre))),
    ...[1, ...x].slice(0, tailTerms(basis, x.length)),
  ]);

function saddleMatrix(fit) {
  const rows = matrixToRows(fit.points).map((x) => basisAt(fit, x));
  return matrixOf(rows[0].length, rows[0].length, (i, j) => rows[i]?.[j] ?? rows[j]?.[i] ?? 0);
}

function centralDifferences(f, x, step = 1e-5) {
  const moved = (i, by) => x.map((value, j) => value + (i === j ? by : 0));
  return x.map((_, i) => (f(moved(i, step)) - f(moved(i, -step))) / (2 * step));
}

test('each radial function matches its definition, over twelve orders of magnitude', () => {
  const radii = [0, ...Array.from({ length: 120 }, (_, i) => 10 ** (i / 10 - 8))];
  for (const { basis, phi } of BASES) {
    const { data } = basisMatrix(
      basis,
      matrixFromRows([[0]]),
      matrixFromRows(radii.map((r) => [r])),
    );
    radii.forEach((r, i) => assertClose(data[i], phi(r), 1e-13 * Math.abs(phi(r)) + 1e-99));
  }
});

test('a model solves the saddle-point system, with or without a ridge', () => {
  const property = (fit) => {
    const { random, points, values, basis } = fit;
    for (const ridge of [filled(points.rows, 0), values.map(() => random.uniform())]) {
      const model = solveRbf(points, values, basis, ridge);
      const coefficients = Float64Array.of(...model.weights, ...model.tail);
      const a = saddleMatrix(fit);
      const tolerance = 1e-13 * a.rows * maxNorm(a.data) * maxNorm(coefficients);
      const expected = coefficients.map((weight, i) => values[i] - ridge[i] * weight || 0);
      const product = coefficients.map((_, i) => dot(row(a, i), coefficients));
      assertClose(product, expected, tolerance);
      assertClose(model.values(points), expected.subarray(0, points.rows), tolerance);
    }
  };
  forFits(property, [[70, 8]]);
});

test('gradients and Hessians match differences, and a block matches its points', () => {
  forFits(({ random, points, values, basis }) => {
    const model = solveRbf(points, values, basis);
    const block = randomMatrix(random, 3, points.columns);
    const nearest = new Float64Array(3);
    const [blockValues, gradients] = [
      model.values(block, undefined, nearest),
      model.gradients(block),
    ];
    const x = row(block, 2);
    const gradient = new Float64Array(x.length);
    assert.is(model.value(x, gradient), blockValues[2]);
    assert.equal(gradient, row(gradients, 2));
    const gaps = matrixToRows(points).map((centre) => distance(x, centre) ** 2);
    assertClose(nearest[2], Math.min(...gaps), 1e-14);
    const tolerance = 1e-5 * (1 + maxNorm(model.weights));
    assertClose(
      gradient,
      centralDifferences((y) => model.value(y), x),
      tolerance,
    );
    const slope = (y) => (model.value(y, gradient), gradient[0]);
    assertClose(row(model.hessian(x), 0), centralDifferences(slope, x), tolerance);
  });
});

test('the power function, the inverse and the determinant match those from LU', () => {
  const property = (fit) => {
    const { random, points, values, basis, phi } = fit;
    const system = RbfSystem.factor(points, basis);
    const lu = factorLu(saddleMatrix(fit));
    const block = randomMatrix(random, 67, points.columns);
    const powers = system.powers(block);
    for (const i of [0, 66]) {
      const [x, gradient] = [row(block, i), new Float64Array(points.columns)];
      const w = basisAt(fit, x);
      const expected = phi(0) - dot(w, solveLu(lu, w));
      const tolerance = 1e-7 * (1 + expected);
      assertClose([powers[i], system.power(x, gradient)], [expected, expected], tolerance);
      assertClose(
        gradient,
        centralDifferences((y) => system.power(y), x),
        1e4 * tolerance,
      );
    }
    const { weights } = system.fit(values);
    const inverse = system.inverseBlock();
    assertClose(
      weights.map((_, i) => dot(row(inverse, i), values)),
      weights,
      1e-8 * maxNorm(weights),
    );
    if (basis.family !== 'gaussian') return;
    const { factors } = factorLu(basisMatrix(basis, points, points));
    const logs = values.map((_, i) => Math.log(Math.abs(entryOf(factors, i, i))));
    const { logDeterminant } = solveRbfOnce(placeBasis(basis, points), values, 0, true);
    assertClose(
      logDeterminant,
      logs.reduce((a, b) => a + b),
      1e-9,
    );
  };
  forFits(property, [[66, 4]], 4);
});

test('a leave-one-out error is the error of the model fitted without that point', () => {
  forFits(({ points, values, basis }) => {
    const system = RbfSystem.factor(points, basis);
    const errors = system.leaveOneOut(system.fit(values));
    const others = solveRbf(matrixFromRows(matrixToRows(points).slice(1)), values.slice(1), basis);
    assertClose(errors[0], values[0] - others.value(row(points, 0)), 1e-7 * maxNorm(errors));
  });
});

test('factors grown point by point give the same model, without the repeats, up to a limit', () => {
  const property = ({ random, points, values, basis: plain }) => {
    const basis = { ...plain, tail: 'linear' };
    const rows = matrixToRows(points);
    const repeatAt = points.columns + 1;
    const withRepeat = (list) => list.toSpliced(repeatAt, 0, list[0]);
    const offered = matrixFromRows(withRepeat([...rows, rows[0].map((entry) => entry - 3)]));
    const heights = Float64Array.from(withRepeat([...values, 9]));
    const { centres, coefficients, pivots } = growRbf(offered, heights, basis, 1e-7, points.rows);
    const refused = [...pivots.keys()].filter((i) => pivots[i] === 0);
    assert.equal(refused, [repeatAt, points.rows + 1]);
    const [grown, direct] = [new RbfModel(centres, coefficients), solveRbf(points, values, basis)];
    const block = randomMatrix(random, 4, points.columns);
    assertClose(grown.values(block), direct.values(block), 1e-7 * (1 + maxNorm(direct.weights)));
  };
  forFits(property, [[45, 10]]);
});

test('the pivot of the fourth corner of a square has its closed form', () => {
  const corners = matrixFromRows([
    [0, 0],
    [1, 0],
    [0, 1],
    [1, 1],
  ]);
  const pivots = {
    cubic: 0.91017972,
    multiquadric: 0.31044535,
    gaussian: 0.63212056,
    'thin-plate': 0.83255461,
  };
  for (const [name, pivot] of Object.entries(pivots)) {
    const grow = (threshold) =>
      growRbf(corners, filled(4, 0), radialBasis(name, { tail: 'linear' }), threshold, 4).pivots[3];
    assertClose([grow(0.99 * pivot), grow(1.01 * pivot)], [pivot, 0], 1e-8, name);
  }
});

test('the cubic model in one variable is the natural spline', () => {
  const knots = Float64Array.of(-2, -1, 0, 1, 2);
  const values = knots.map((x) => x * Math.sin((Math.PI * x) / 4) + x * x);
  const model = solveRbf({ rows: 5, columns: 1, data: knots }, values, radialBasis('cubic'));
  assertClose(
    model.values(matrixFromRows([[0.5], [1.5]])),
    [0.440672670173, 3.667956992697],
    1e-10,
  );
});

test('a repeated point needs a nugget, and collinear points cannot carry a linear tail', () => {
  const repeated = matrixFromRows([
    [0, 0],
    [1, 0],
    [0, 1],
    [1, 1],
    [1, 1],
  ]);
  for (const basis of RADIAL_BASES.map((name) => radialBasis(name))) {
    assert.is(RbfSystem.factor(repeated, basis), undefined);
    const model = RbfSystem.factorSafely(repeated, basis).fit(Float64Array.of(0, 1, 2, 5, 5));
    assertClose(model.values(repeated), [0, 1, 2, 5, 5], 1e-8);
  }
  const collinear = matrixOf(5, 2, (i, j) => 0.1 * i * (j + 2) + 7);
  assert.is(RbfSystem.factorSafely(collinear, radialBasis('cubic')), undefined);
});

test('minimizeSmooth finds the nearest point of a box, or of a ball in a box', () => {
  const random = new Random(1);
  for (let run = 0; run < 60; run++) {
    const size = 1 + (run % 7);
    const centre = new Float64Array(size);
    const region = {
      lower: centre.map(() => -random.uniform()),
      upper: centre.map(() => random.uniform()),
      ball: run % 2 ? { centre, radius: 0.6 } : undefined,
    };
    const target = randomVector(random, size);
    const f = (x, gradient) => (gradient?.set(subtract(x, target)), distance(x, target) ** 2 / 2);
    const { x, value } = minimizeSmooth(f, centre, region, { tolerance: 1e-14 });
    assert.ok(isInBox(x, region.lower, region.upper));
    assertAtMost(distance(x, centre), (region.ball?.radius ?? Infinity) + 1e-12);
    assertClose(value, f(projectOntoRegion(target, region)), 1e-9);
  }
});

test('minimizeSmooth follows a curved valley', () => {
  const f = ([a, b], gradient) => {
    gradient?.set([-400 * a * (b - a * a) - 2 * (1 - a), 200 * (b - a * a)]);
    return 100 * (b - a * a) ** 2 + (1 - a) ** 2;
  };
  const region = { lower: filled(2, -Infinity), upper: filled(2, Infinity) };
  const settings = { maxIterations: 100, tolerance: 0 };
  assertClose(minimizeSmooth(f, Float64Array.of(-1.2, 1), region, settings).x, [1, 1], 1e-6);
});

test.run();
