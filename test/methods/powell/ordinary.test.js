// The family's default options, on the kinds of problem that users bring.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { withMethods } from '../../../src/engine/library.ts';
import * as family from '../../../src/methods/powell/index.ts';
import { assertAtMost, assertClose } from '../../support/assertions.js';

const { minimize } = withMethods(...Object.values(family));
const bowl = (x, centre) =>
  x.reduce((sum, value, i) => sum + Math.cosh(value - centre[i] + 0.3 * (x[0] - centre[0])), 0);

for (const { name: method } of Object.values(family)) {
  const solve = (f, options) => {
    const result = minimize(f, { method, maxEvaluations: 1200, ...options });
    assert.is(result.status, 'converged', result.message);
    return result;
  };

  test(`${method}: one variable, and a minimum far from the origin`, () => {
    assertClose(solve(([x]) => Math.exp(x) - 2 * x, { x0: [5] }).x, [Math.LN2], 1e-6);
    const centre = [1e6 + 2, 1e6 - 1];
    assertClose(solve((x) => bowl(x, centre), { x0: [1e6, 1e6], initialStep: 1 }).x, centre, 1e-6);
  });

  test(`${method}: variables of very different sizes`, () => {
    const sizes = [1e-4, 1, 1e3];
    const relative = (x) => x.map((value, i) => value / sizes[i]);
    const { x } = solve((point) => bowl(relative(point), [2, 3, 0.5]), { x0: sizes });
    assertClose(relative(x), [2, 3, 0.5], 1e-6);
  });

  test(`${method}: active bounds are met exactly, from a corner`, () => {
    const f = ([a, b, c]) => (a + 1) ** 2 + (b - 2) ** 2 + (c - a - 0.4 * b) ** 2 + c ** 4 / 10;
    const { x } = solve(f, { x0: [0.9, 0.1, 0.1], lower: 0.1, upper: 0.9 });
    assert.equal(x.slice(0, 2), [0.1, 0.9]);
    assertClose(2 * (x[2] - 0.46) + 0.4 * x[2] ** 3, 0, 1e-6);
  });

  test(`${method}: failures and penalties near the start, and scattered ones`, () => {
    const f = (x) => bowl(x, [0.7, 2, 1.5]);
    for (const bad of [NaN, 1e30]) {
      const { value } = solve((x) => (x[0] < 0.5 || x[1] > 2.5 ? bad : f(x)), { x0: [1, 1, 1] });
      assertAtMost(value, 3 + 1e-10);
    }
    const flaky = (x, { id }) => (id % 7 === 3 ? NaN : f(x));
    assertAtMost(solve(flaky, { x0: [1, 1, 1] }).value, 3 + 1e-10);
  });

  if (method === 'pattern-search') continue;
  test(`${method}: it says when it ends at the edge of a failing region`, () => {
    const { status, message } = minimize(([x, y]) => (x < 0.3 ? NaN : x + y * y), {
      method,
      x0: [1, 1],
    });
    assert.is(status, 'stalled');
    assert.match(message, /edge.*bounds/);
  });
}

test.run();
