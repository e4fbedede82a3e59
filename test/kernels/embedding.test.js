import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { decode, encode } from '../../src/kernels/embedding.ts';
import { binary } from '../../src/kernels/generated/binary.ts';

test('every byte comes back, from text that is safe in a string and in a script element', () => {
  const bytes = Uint8Array.from({ length: 1000 }, (_, i) => (i < 256 ? i : i * i));
  assert.equal(decode(encode(bytes)), bytes);
  assert.match(encode(bytes).text, /^[=-~]+$/);
});

test('the embedded binary is the one that is shipped as a file', () => {
  assert.ok(readFileSync('src/kernels/generated/kernels.wasm').equals(decode(binary)));
});

test.run();
