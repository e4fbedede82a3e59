import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { begin, read, stage, Workspace, write } from '../../src/kernels/memory.ts';
import { assertRefuses } from '../support/assertions.js';

const contents = (workspace, count) => [
  ...read(workspace.enter().workspaceAddress(), new Float64Array(count)),
];

test('workspaces start at zero and keep their contents while others take turns', () => {
  const workspaces = [3, 100, 7].map((count) => {
    const workspace = new Workspace(count);
    assert.equal(contents(workspace, count), Array(count).fill(0));
    write(workspace.enter().workspaceAddress(), new Float64Array(count).fill(count));
    return { workspace, count };
  });
  for (const { workspace, count } of workspaces) {
    begin();
    stage(new Float64Array(500).fill(-1));
    assert.equal(contents(workspace, count), Array(count).fill(count));
  }
});

test('staged arrays survive the growth of memory', () => {
  begin();
  const address = stage(Float64Array.of(1, 2, 3));
  stage(new Float64Array(2_000_000));
  assert.equal([...read(address, new Float64Array(3))], [1, 2, 3]);
});

test('a request beyond the address space is an error, and the kernels carry on', () => {
  assertRefuses(() => new Workspace(2 ** 30).enter(), 'out-of-memory', /8590 MB/);
  assert.equal(contents(new Workspace(2), 2), [0, 0]);
});

test.run();
