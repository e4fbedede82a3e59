import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Random } from '../../src/kernels/random.ts';
import { assertClose } from '../support/assertions.js';

const moment = (draw, power) =>
  Array.from({ length: 1e5 }, draw).reduce((sum, x) => sum + x ** power, 0) / 1e5;

test('uniform and normal draws have their moments', () => {
  const random = new Random(1);
  assertClose(
    [1, 2].map((power) => moment(() => random.uniform(), power)),
    [1 / 2, 1 / 3],
    0.005,
  );
  assertClose(
    [1, 2, 4].map((power) => moment(() => random.normal(), power)),
    [0, 1, 3],
    0.08,
  );
});

test('a seed fixes the stream, and its high bits count', () => {
  const first = (seed) => new Random(seed).uniform();
  assert.is(first(7), first(7));
  assert.is(new Set([0, 1, -1, 2 ** 32, 2 ** 32 + 1].map(first)).size, 5);
});

test('permutations cover every order', () => {
  const random = new Random(2);
  const seen = new Set(Array.from({ length: 100 }, () => random.permutation(3).join('')));
  assert.equal([...seen].sort(), ['012', '021', '102', '120', '201', '210']);
});

test.run();
