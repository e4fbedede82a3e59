import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Random } from '../../src/kernels/random.ts';
import {
  approximateBallProblem,
  minimizeQuadraticInBox,
  solveBallInBox,
  solveBallProblem,
  solveDiagonalBallProblem,
} from '../../src/kernels/trust-region.ts';
import { matrixFromRows } from '../../src/numerics/matrix.ts';
import { allFinite, filled, isInBox, norm, scale } from '../../src/numerics/vector.ts';
import { assertAtMost, assertClose } from '../support/assertions.js';
import {
  normalVector,
  quadraticAt,
  scaled,
  sumOfOuterProducts,
  times,
} from '../support/quadratics.js';

const vector = (...values) => Float64Array.from(values);

/** Definite, singular, zero and indefinite Hessians, with boxes that touch 0 here and there. */
function forEachProblem(check) {
  const random = new Random(1);
  for (const n of [1, 2, 3, 7, 20, 61]) {
    for (let trial = 0; trial < (n < 20 ? 120 : 12); trial++) {
      const rank = [2 * n, n >> 1, 0, n + 1][trial % 4];
      const weights = normalVector(random, rank).map((w) => (trial % 4 === 3 ? w : Math.abs(w)));
      const side = () => (random.uniform() < 0.2 ? 0 : random.uniform(0, 2));
      check({
        n,
        random,
        gradient: normalVector(random, n, 10 ** random.uniform(-4, 1)),
        hessian: sumOfOuterProducts(random, n, weights),
        radius: 10 ** random.uniform(-1, 1),
        lower: Float64Array.from({ length: n }, () => -side()),
        upper: Float64Array.from({ length: n }, side),
      });
    }
  }
}

test('the ball step meets the conditions of a global minimum', () => {
  forEachProblem(({ n, random, gradient, hessian, radius }) => {
    const { step, decrease, multiplier } = solveBallProblem(gradient, hessian, radius);
    const residual = times(hessian, step).map((h, i) => h + multiplier * step[i] + gradient[i]);
    assertAtMost(norm(residual), 1e-11, 'residual');
    assertAtMost(norm(step), radius * (1 + 1e-13), 'length');
    assertClose(multiplier * (radius - norm(step)), 0, 1e-11, 'complementarity');
    assertClose(decrease, -quadraticAt(gradient, hessian, step), 1e-11, 'decrease');
    for (let k = 0; k < 10; k++) {
      const other = scale(random.direction(n), radius);
      assertAtMost(-quadraticAt(gradient, hessian, other), decrease + 1e-11, 'rival');
    }
  });
});

test('the hard case, and cases ever nearer to it, reach the sphere', () => {
  for (const slope of [0, 1e-300, 1e-100, 1e-17, 1e-12]) {
    const solution = solveDiagonalBallProblem(vector(3, slope), vector(1, -2), 2);
    assertClose(solution.step.map(Math.abs), [1, Math.sqrt(3)], 1e-11);
    assertClose([solution.multiplier, solution.decrease], [2, 5.5], 1e-11);
  }
  const saddle = matrixFromRows([
    [0, 1],
    [1, 0],
  ]);
  assertClose(solveBallProblem(vector(0, 0), saddle, 2).decrease, 2, 1e-14);
});

test('the step in ball and box is feasible, and beats the Cauchy step', () => {
  forEachProblem(({ gradient, hessian, radius, lower, upper }) => {
    const { step, decrease } = solveBallInBox(gradient, hessian, radius, lower, upper);
    assert.ok(isInBox(step, lower, upper));
    assertAtMost(norm(step), radius * (1 + 1e-9), 'length');
    assertClose(decrease, -quadraticAt(gradient, hessian, step), 1e-10, 'decrease');
    const downhill = gradient.map((g, i) => ((g > 0 ? lower : upper)[i] === 0 ? 0 : -g));
    for (let size = radius / norm(downhill); size > 1e-9 && size < Infinity; size /= 2) {
      const other = scale(downhill, size);
      if (!isInBox(other, lower, upper)) continue;
      assertAtMost(-quadraticAt(gradient, hessian, other), decrease + 1e-12, 'Cauchy');
    }
  });
});

test('the rotations carry a convex problem to its minimum on the sphere', () => {
  const random = new Random(2);
  for (const n of [2, 5, 30]) {
    const hessian = sumOfOuterProducts(random, n, filled(n, 5));
    const gradient = normalVector(random, n, 3);
    const free = [filled(n, -Infinity), filled(n, Infinity)];
    const { decrease } = solveBallInBox(gradient, hessian, 1, ...free, 1e-6);
    assertClose(decrease / solveBallProblem(gradient, hessian, 1).decrease, 1, 1e-4);
  }
});

test('the box step is stationary, whatever the units of the variables', () => {
  forEachProblem(({ n, random, gradient, hessian, lower, upper }) => {
    for (const spread of [0, 6]) {
      const units = gradient.map(() => 10 ** random.uniform(-spread, spread));
      const data = hessian.data.map((h, k) => h * (units[k % n] * units[Math.floor(k / n)]));
      const [low, high] = [lower, upper].map((side) => side.map((b, i) => b / units[i]));
      const slopes = gradient.map((g, i) => g * units[i]);
      const { step, decrease } = minimizeQuadraticInBox(slopes, { ...hessian, data }, low, high);
      const plain = step.map((s, i) => s * units[i]);
      assert.ok(isInBox(step, low, high));
      assertClose(decrease, -quadraticAt(gradient, hessian, plain), 1e-11, 'decrease');
      assertAtMost(0, decrease);
      times(hessian, plain).forEach((h, i) => {
        const slope = h + gradient[i];
        if (step[i] !== (slope > 0 ? low : high)[i]) assertClose(slope, 0, 1e-9, 'slope');
      });
    }
  });
});

test('the box may be open', () => {
  const open = [filled(2, -Infinity), filled(2, Infinity)];
  const bowl = matrixFromRows([
    [2, 1],
    [1, 2],
  ]);
  assertClose(minimizeQuadraticInBox(vector(-3, 0), bowl, ...open).step, [2, -1], 1e-12);
  assert.ok(allFinite(minimizeQuadraticInBox(vector(-3, 0), scaled(bowl, -1), ...open).step));
});

const solvers = [
  ({ gradient, hessian, radius }) => solveBallProblem(gradient, hessian, radius),
  (p) => solveBallInBox(p.gradient, p.hessian, p.radius, p.lower, p.upper),
  (p) => minimizeQuadraticInBox(p.gradient, p.hessian, p.lower, p.upper),
];

test('no solver depends on the units of value or of length', () => {
  forEachProblem((problem) => {
    if (problem.n > 7) return;
    const value = 2 ** (problem.random.uniform() < 0.5 ? 333 : -333);
    const length = 2 ** (problem.random.uniform() < 0.5 ? 100 : -100);
    const rescaled = {
      gradient: scale(problem.gradient, value / length),
      hessian: scaled(problem.hessian, value / length / length),
      radius: problem.radius * length,
      lower: scale(problem.lower, length),
      upper: scale(problem.upper, length),
    };
    for (const solve of solvers) {
      assertClose(solve(rescaled).decrease / value, solve(problem).decrease, 1e-10);
    }
  });
});

test('data that is not finite still gives a feasible step', () => {
  forEachProblem((problem) => {
    if (problem.n > 3) return;
    const { random, gradient, hessian, lower, upper } = problem;
    const target = random.uniform() < 0.5 ? gradient : hessian.data;
    target[0] = [NaN, Infinity, -Infinity, 1e308][random.integer(4)];
    const [inBall, inBoth, inBox] = solvers.map((solve) => solve(problem).step);
    assertAtMost(Math.max(norm(inBall), norm(inBoth)), problem.radius * (1 + 1e-9));
    assert.ok(isInBox(inBoth, lower, upper) && isInBox(inBox, lower, upper));
  });
});

test('the Moré–Sorensen step is nearly optimal, in the hard case and at any scale', () => {
  forEachProblem(({ n, gradient, hessian, radius }) => {
    // With no slope along a separate, most concave axis, the case is hard.
    const split = {
      ...hessian,
      data: hessian.data.map((entry, k) => (k < n || k % n === 0 ? 0 : entry)),
    };
    split.data[0] = -10;
    for (const [g, h] of [
      [gradient, hessian],
      [filled(n, 0), hessian],
      [gradient.with(0, 0), split],
    ]) {
      const { decrease } = solveBallProblem(g, h, radius);
      for (const size of [1, 1e-150, 1e100]) {
        const step = approximateBallProblem(scale(g, size), scaled(h, size), radius, 0.01);
        assertAtMost(norm(step), radius * (1 + 1e-14));
        assertAtMost(quadraticAt(g, h, step), -0.96 * decrease + 1e-12);
      }
    }
  });
  assert.equal(approximateBallProblem(vector(NaN), matrixFromRows([[1]]), 1, 0.01), vector(0));
});

test.run();
