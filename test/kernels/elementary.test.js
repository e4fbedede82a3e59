import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { cos, exp, log, nearestPowerOfTwo, pow, sin } from '../../src/kernels/elementary.ts';
import { assertClose } from '../support/assertions.js';

const between = (min, max) => fc.double({ min, max, noNaN: true });
const holds = (...parts) => fc.assert(fc.property(...parts), { seed: 1, numRuns: 500 });
const agree = (ours, theirs) => assertClose(ours, theirs, 1e-15 * Math.abs(theirs));

test('each function is within a few ulps of the host', () => {
  holds(between(-700, 700), (x) => agree(exp(x), Math.exp(x)));
  holds(between(5e-324, 1e308), (x) => agree(log(x), Math.log(x)));
  holds(between(1e-10, 1e10), between(-20, 20), (x, y) => agree(pow(x, y), x ** y));
  holds(between(-1e6, 1e6), (x) => agree(sin(x), Math.sin(x)));
  holds(between(-1e6, 1e6), (x) => agree(cos(x), Math.cos(x)));
});

test('log undoes exp', () => {
  holds(between(-700, 700), (x) => assertClose(log(exp(x)), x, 1e-15 * (1 + Math.abs(x))));
});

test('special values follow IEEE 754', () => {
  assert.equal([exp(0), exp(-Infinity), exp(710)], [1, 0, Infinity]);
  assert.equal([log(1), log(0), log(-1)], [0, -Infinity, NaN]);
  assert.equal([pow(0, 0), pow(-2, 3), pow(-2, 0.5), pow(2, -1074)], [1, -8, NaN, 5e-324]);
});

test('the nearest power of two is exact over the whole range', () => {
  assert.equal([0.9, 5, 5e-324, 1.7e308].map(nearestPowerOfTwo), [1, 4, 5e-324, 2 ** 1023]);
});

test.run();
