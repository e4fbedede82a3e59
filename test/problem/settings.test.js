import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { withMethods } from '../../src/engine/library.ts';
import { ThalwegError } from '../../src/errors.ts';
import { OPTION_KEYS } from '../../src/problem/option-names.ts';
import { assertClose, assertRefuses } from '../support/assertions.js';
import { createOptimizer, minimize, sphere } from '../support/library.js';
import { compass } from '../support/methods.js';

const x0 = [0, 0];
const range = { min: 0, max: 1 };
const withLinear = withMethods({ ...compass, supports: [...compass.supports, 'linear'] });

const refusals = [
  [undefined, 'invalid-option', /options must be an object/],
  [{}, 'invalid-option', /no variables/],
  [{ x0: [] }, 'invalid-option', /no variables/],
  [{ x0, maxEvals: 5 }, 'unknown-option', /"maxEvals". Did you mean "maxEvaluations"/],
  [{ x0, lowre: 5 }, 'unknown-option', /Did you mean "lower"/],
  [{ x0, x_tolerance: 5 }, 'unknown-option', /Did you mean "xTolerance"/],
  [{ x0, bounds: [[0, 1]] }, 'unknown-option', /"bounds". Bounds are lower and upper/],
  [{ x0, constraints: [] }, 'unknown-option', /in the outcome, as inequalities/],
  [{ x0, maxIterations: 5 }, 'unknown-option', /The budget is maxEvaluations/],
  [{ x0, onProgress() {} }, 'unknown-option', /Only minimize and minimizeAsync/],
  [{ x0: [0, 0, 0], integer: [1, 0, 0] }, 'invalid-option', /not a flag for each/],
  [{ parameters: { a: [0, 1] } }, 'invalid-option', /parameters.a must be an object such as/],
  [{ x0, colour: 5 }, 'unknown-option', /Choose from: x0, lower/],
  [{ x0, method: 'compas' }, 'unknown-method', /Did you mean "compass"/],
  [
    { x0, methodOptions: { shrnk: 1 } },
    'unknown-option',
    /"methodOptions.shrnk". Did you mean "shrink"/,
  ],
  [
    { x0, methodOptions: { shrink: 1 } },
    'invalid-option',
    /shrink must be a finite number, above 0 and below 1/,
  ],
  [{ x0: [0, NaN] }, 'invalid-option', /x0\[1\] must be a finite number, but is NaN/],
  [{ x0: ['1'] }, 'invalid-option', /x0\[0\] must be a finite number, but is "1"/],
  [{ x0: 3 }, 'invalid-option', /x0 must be a list/],
  [{ x0, lower: [0, 2], upper: 1 }, 'invalid-option', /lower\[1\] is 2, above upper\[1\]/],
  [{ x0, lower: NaN }, 'invalid-option', /lower must be a number/],
  [{ x0, lower: Infinity }, 'invalid-option', /No finite number/],
  [{ x0, upper: [1] }, 'invalid-option', /upper has length 1, but must have length 2/],
  [{ lower: [0, 0] }, 'invalid-option', /x\[0\] has neither a start nor finite bounds/],
  [{ x0, integer: [2] }, 'invalid-option', /integer\[0\].*below 2/],
  [{ x0, integer: [0], lower: 0.2, upper: 0.8 }, 'invalid-option', /No whole number/],
  [{ x0, maxEvaluations: 0 }, 'invalid-option', /at least 1/],
  [{ x0, maxEvaluations: 2.5 }, 'invalid-option', /whole number/],
  [{ x0, initialStep: [1, 0] }, 'invalid-option', /initialStep\[1\].*above 0/],
  [{ x0, noisy: 'yes' }, 'invalid-option', /true or false/],
  [{ x0, search: 'globl' }, 'invalid-option', /Did you mean "global"/],
  [{ x0, search: 'global' }, 'unsupported', /does not support search: 'global'/],
  [{ x0, uncertainty: { radius: 1, lower: 0 } }, 'invalid-option', /either a ball/],
  [
    { x0, uncertainty: { lower: [0], upper: [1, 1] } },
    'invalid-option',
    /uncertainty.upper has length 2/,
  ],
  [{ x0, uncertainty: { lower: 1, upper: 0 } }, 'invalid-option', /lower\[0\] is above/],
  [{ x0, lowFidelity: 3 }, 'invalid-option', /a function of x/],
  [{ x0, history: [{ x: [1], outcome: 1 }] }, 'invalid-option', /history\[0\].x has length 1/],
  [{ x0, history: [{ x: x0 }] }, 'invalid-outcome', /history\[0\].outcome is undefined/],
  [{ x0, parameters: { a: range } }, 'invalid-option', /either parameters or x0/],
  [{ parameters: { a: { min: 2, max: 1 } } }, 'invalid-option', /a.min is 2, above its max/],
  [
    { parameters: { a: { min: 0, mx: 1 } } },
    'unknown-option',
    /"parameters.a.mx". Did you mean "max"/,
  ],
  [{ parameters: { a: { ...range, scale: 'log' } } }, 'invalid-option', /above 0 on a log scale/],
  [{ parameters: { a: { choices: ['p', 'p'] } } }, 'invalid-option', /"p" twice/],
  [
    { parameters: { a: { choices: ['steel'], start: 'stel' } } },
    'invalid-option',
    /Did you mean "steel"/,
  ],
  [{ x0: new Float64Array(10_001) }, 'too-large', /limit is 10000/],
  [{ x0: new Float64Array(101) }, 'too-large', /at most 100 free variables/],
];

for (const [options, code, pattern] of refusals) {
  test(`refuses with ${pattern}`, () =>
    assertRefuses(() => createOptimizer(options), code, pattern));
}

test('whatever an option holds, the error is a ThalwegError', () => {
  const attempt = (key, value) => {
    try {
      withLinear.createOptimizer({ ...(key !== 'parameters' && { x0 }), [key]: value }).ask();
      return true;
    } catch (error) {
      return error instanceof ThalwegError;
    }
  };
  const anything = fc.anything({
    withTypedArray: true,
    withBigInt: true,
    withSparseArray: true,
    maxDepth: 2,
  });
  fc.assert(fc.property(fc.constantFrom(...OPTION_KEYS), anything, attempt), {
    seed: 1,
    numRuns: 3000,
  });
});

test('a start outside the bounds moves to the nearest allowed point', () => {
  assert.equal(createOptimizer({ x0: [5, 1.4], lower: 0, upper: 3, integer: [1] }).ask().x, [3, 1]);
});

test('a start that breaks a linear constraint is projected, and an empty region is refused', () => {
  const linear = { matrix: [[1, 1]], upper: 1 };
  assertClose(withLinear.createOptimizer({ x0: [2, 2], linear }).ask().x, [0.5, 0.5], 1e-12);
  assertRefuses(
    () => withLinear.createOptimizer({ x0, lower: 0.6, linear }),
    'empty-region',
    /No point meets/,
  );
  assertRefuses(
    () => withLinear.createOptimizer({ x0, linear: { matrix: [[1]], upper: 1 } }),
    'invalid-option',
    /matrix\[0\] has length 1/,
  );
});

test('named parameters arrive typed, and a log scale searches by ratios', () => {
  const parameters = {
    rate: { min: 1e-9, max: 1e-1, scale: 'log' },
    teeth: { min: 3, max: 40, integer: true },
    alloy: { choices: ['tin', 'steel', 'brass'], start: 'tin' },
    ['__proto__']: { min: 2, max: 2 },
  };
  const cost = ({ rate, teeth, alloy }) =>
    Math.log(rate / 3e-8) ** 2 + (teeth - 17) ** 2 + (alloy === 'brass' ? 0 : 1);
  const { params, x } = minimize(cost, { parameters, maxEvaluations: 400 });
  assertClose(params.rate, 3e-8, 1e-11);
  assert.equal([params.teeth, params.alloy, x[2]], [17, 'brass', 2]);
  assert.equal(Object.keys(params), Object.keys(parameters));
});

test('a warm start may name its parameters, and points outside the bounds are reported', () => {
  const history = [
    { params: { a: 0.25 }, outcome: -1 },
    { x: [7], outcome: -9 },
  ];
  const result = minimize(({ a }) => sphere([a]), {
    parameters: { a: range },
    history,
    maxEvaluations: 1,
  });
  assert.equal([result.params, result.value, result.evaluations], [{ a: 0.25 }, -1, 1]);
  assert.match(result.message, /1 of the history's points/);
});

test('moves a start to a whole point that meets the linear constraints, if there is one', () => {
  const whole = (min, max) => fc.array(fc.integer({ min, max }), { minLength: 3, maxLength: 3 });
  const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
  const rows = fc.array(whole(-4, 4), { minLength: 1, maxLength: 3 });
  const startsInside = (matrix, inside, start) => {
    const upper = matrix.map((row) => dot(row, inside) + 0.5);
    const box = { x0: start, lower: -3, upper: 3, integer: [0, 1, 2] };
    const { x } = withLinear.createOptimizer({ ...box, linear: { matrix, upper } }).ask();
    return x.every(Number.isInteger) && matrix.every((row, i) => dot(row, x) <= upper[i]);
  };
  fc.assert(fc.property(rows, whole(-3, 3), whole(-3, 3), startsInside), { seed: 1, numRuns: 300 });
});

test.run();
