import * as assert from 'uvu/assert';
import { ThalwegError } from '../../src/errors.ts';

/** Numbers, or arrays of them, agree within an absolute tolerance. NaN never does. */
export function assertClose(actual, expected, tolerance, label = 'value') {
  if (typeof expected === 'number') {
    const message = `${label}: ${actual} is not within ${tolerance} of ${expected}`;
    assert.ok(Math.abs(actual - expected) <= tolerance, message);
    return;
  }
  assert.is(actual.length, expected.length, `${label}: length`);
  for (let i = 0; i < expected.length; i++) {
    assertClose(actual[i], expected[i], tolerance, `${label}[${i}]`);
  }
}

export function assertAtMost(actual, limit, label = 'value') {
  assert.ok(actual <= limit, `${label}: ${actual} is above ${limit}`);
}

/** `action` throws a ThalwegError with this code, whose message matches. Returns the error. */
export function assertRefuses(action, code, pattern) {
  try {
    action();
  } catch (error) {
    if (!(error instanceof ThalwegError)) throw error;
    assert.is(error.code, code, error.message);
    assert.match(error.message, pattern);
    return error;
  }
  assert.unreachable(`expected a ThalwegError matching ${pattern}`);
}
