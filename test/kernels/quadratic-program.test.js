import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  projectOntoPolyhedron,
  solveQuadraticProgram,
} from '../../src/kernels/quadratic-program.ts';
import { Random } from '../../src/kernels/random.ts';
import { createMatrix, matrixFromRows, row } from '../../src/numerics/matrix.ts';
import { addScaled, dot, filled, isInBox, norm, scale } from '../../src/numerics/vector.ts';
import { assertAtMost, assertClose } from '../support/assertions.js';
import { normalVector, scaled, sumOfOuterProducts, times } from '../support/quadratics.js';

const vector = (...values) => Float64Array.from(values);

function constraintsOf(rows, lower, upper) {
  return { matrix: matrixFromRows(rows), lower: vector(...lower), upper: vector(...upper) };
}

/** Feasible at a point where many sides meet. Rows are zero, dependent, and of any scale. */
function randomProgram(random, n, hessian) {
  const inside = normalVector(random, n, random.integer(3));
  const rows = [];
  for (let j = random.integer(3 * n + 2); j > 0; j--) {
    const kind = rows.length > 0 ? random.integer(8) : 7;
    const earlier = () => rows[random.integer(rows.length)];
    if (kind === 0) rows.push(filled(n, 0));
    else if (kind === 1) rows.push(earlier());
    else if (kind === 2) rows.push(addScaled(earlier(), random.normal(), earlier()));
    else rows.push(normalVector(random, n));
  }
  const slack = (open) => [0, open, open, random.uniform(), random.uniform()][random.integer(5)];
  const sizes = rows.map(() => 10 ** random.uniform(-30, 30));
  const side = (sign) => rows.map((a, j) => sizes[j] * (dot(a, inside) + sign * slack(Infinity)));
  const matrix = matrixFromRows(
    rows.map((a, j) => scale(a, sizes[j])),
    n,
  );
  return {
    hessian,
    gradient: normalVector(random, n, 10 ** random.uniform(-2, 2)),
    constraints: { matrix, lower: vector(...side(-1)), upper: vector(...side(1)) },
    lower: inside.map((x) => x - slack(5)),
    upper: inside.map((x) => x + slack(5)),
  };
}

function assertOptimal(program, tolerance) {
  const { hessian, gradient, constraints, lower, upper } = program;
  const { status, x, multipliers, boundMultipliers } = solveQuadraticProgram(program);
  assert.is(status, 'solved');
  assert.ok(isInBox(x, lower, upper));
  const residual = addScaled(times(hessian, x), 1, gradient);
  let size = norm(gradient) + norm(residual);
  const checkSide = (normal, multiplier, low, high) => {
    const value = dot(normal, x);
    const slack = 1e-9 * norm(normal);
    assertAtMost(Math.max(low - value, value - high), slack, 'breach');
    const force = Math.abs(multiplier) * norm(normal);
    if (force > tolerance * size) assertClose(value, multiplier > 0 ? high : low, slack, 'side');
    addScaled(residual, multiplier, normal, residual);
    size = Math.max(size, force);
  };
  multipliers.forEach((multiplier, j) => {
    checkSide(row(constraints.matrix, j), multiplier, constraints.lower[j], constraints.upper[j]);
  });
  boundMultipliers.forEach((multiplier, i) => {
    const axis = x.map((_, k) => (k === i ? 1 : 0));
    checkSide(axis, multiplier, lower[i], upper[i]);
  });
  assertAtMost(norm(residual), tolerance * size, 'stationarity');
}

function forEachSize(seed, check) {
  const random = new Random(seed);
  for (const n of [1, 2, 3, 7, 20, 61]) {
    for (let trial = 0; trial < (n < 20 ? 200 : 6); trial++) check(random, n);
  }
}

test('degenerate programs are solved, at any scale of the objective', () => {
  forEachSize(1, (random, n) => {
    const factor = [1, 1e100, 1e-100][random.integer(3)];
    const hessian = scaled(sumOfOuterProducts(random, n, filled(n, 1), 0.01), factor);
    const program = randomProgram(random, n, hessian);
    assertOptimal({ ...program, gradient: scale(program.gradient, factor) }, 1e-10);
  });
});

test('a nearly singular Hessian costs no feasibility', () => {
  forEachSize(2, (random, n) => {
    const hessian = sumOfOuterProducts(random, n, filled(n >> 1, 1), 1e-10);
    assertOptimal(randomProgram(random, n, hessian), 1e-9);
  });
});

test('singular and zero Hessians are solved by proximal iterations', () => {
  forEachSize(3, (random, n) => {
    const hessian = sumOfOuterProducts(random, n, filled(random.integer(n), 1));
    assertOptimal({ ...randomProgram(random, n, hessian), semidefinite: true }, 1e-9);
    assertOptimal(randomProgram(random, n, hessian), 1e-9);
  });
});

test('a small program has its known solution and multipliers', () => {
  const rows = [
    [-4, -3, 0],
    [2, 1, 0],
    [0, -2, 1],
  ];
  const constraints = constraintsOf(rows, [-8, 2, 0], filled(3, Infinity));
  const { x, multipliers } = solveQuadraticProgram({ gradient: vector(0, -5, 0), constraints });
  assertClose(x, [10 / 21, 22 / 21, 44 / 21], 1e-14);
  assertClose(multipliers, [0, -5 / 21, -44 / 21], 1e-14);
});

test('an empty region is found, even a narrowly empty one', () => {
  forEachSize(4, (random, n) => {
    const rows = Array.from({ length: n }, () => normalVector(random, n));
    const levels = normalVector(random, n);
    const total = rows.reduce((sum, a) => addScaled(sum, 1, a));
    const cap = levels.reduce((sum, b) => sum + b) - 1e-4;
    const constraints = constraintsOf(
      [...rows, total],
      [...levels, -Infinity],
      [...filled(n, Infinity), cap],
    );
    assert.is(projectOntoPolyhedron(normalVector(random, n), constraints), undefined);
  });
  assert.is(projectOntoPolyhedron(vector(0), constraintsOf([[0]], [1], [2])), undefined);
  assert.is(projectOntoPolyhedron(vector(0), undefined, vector(2), vector(1)), undefined);
});

test('a projection is the nearest point, and keeps a feasible point bit for bit', () => {
  const simplex = [constraintsOf([[1, 1, 1]], [1], [1]), filled(3, 0), filled(3, 1)];
  assertClose(projectOntoPolyhedron(vector(0.9, 0.5, -3), ...simplex), [0.7, 0.3, 0], 1e-15);
  assertClose(projectOntoPolyhedron(vector(1e30, 0, 0), ...simplex), [1, 0, 0], 1e-15);
  assert.equal(projectOntoPolyhedron(vector(0.1, 0.2, 0.7), ...simplex), vector(0.1, 0.2, 0.7));
});

test('an indefinite or broken objective still gives a feasible point', () => {
  for (const entry of [-1, NaN, Infinity]) {
    const hessian = createMatrix(2, 2);
    hessian.data.fill(entry);
    const constraints = constraintsOf([[1, 1]], [1], [1]);
    const { status, x } = solveQuadraticProgram({ hessian, gradient: vector(1, 1), constraints });
    assert.is(status, 'solved');
    assertClose(x[0] + x[1], 1, 1e-12);
  }
  assert.is(projectOntoPolyhedron(vector(0), constraintsOf([[NaN]], [1], [2])), undefined);
});

test.run();
