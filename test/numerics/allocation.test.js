import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { allocate, Blocks } from '../../src/numerics/allocation.ts';

test('arrays start as zeros and never overlap, within an iteration or across them', () => {
  const iterations = fc.array(fc.array(fc.integer({ min: 0, max: 5000 })));
  fc.assert(
    fc.property(iterations, (lengths) => {
      const [blocks, arrays] = [new Blocks(), []];
      const take = (length) => {
        const array = allocate(length);
        assert.ok(array.length === length && array.every((value) => value === 0));
        array.fill(arrays.push(array));
      };
      for (const list of lengths) blocks.during(() => list.forEach(take));
      return arrays.every((array, i) => array.every((value) => value === i + 1));
    }),
    { seed: 1, numRuns: 50 },
  );
});

test('arrays share a block only during an iteration, even one that throws', () => {
  const blocks = new Blocks();
  const sharesBlock = () => allocate(10).buffer === allocate(10).buffer;
  assert.ok(blocks.during(sharesBlock));
  assert.throws(() => blocks.during(() => JSON.parse('{')));
  assert.not.ok(sharesBlock());
});

test.run();
