import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { withMethods } from '../../src/engine/library.ts';
import { assertRefuses } from '../support/assertions.js';
import { createOptimizer, finish, restoreOptimizer, sphere } from '../support/library.js';
import { compass, wander } from '../support/methods.js';

const options = { x0: [-0, 0.1], lower: [-Infinity, -5], maxEvaluations: 12 };
const journal = finish(createOptimizer(options)).save();
const lines = journal.trimEnd().split('\n');
const refusesJournal = (text, pattern) =>
  assertRefuses(() => restoreOptimizer(text), 'invalid-journal', pattern);

test('every line is JSON, and −0 and infinities come back', () => {
  const [header, first] = lines.map((line) => JSON.parse(line));
  assert.is(header.options.lower[0], -Infinity);
  assert.ok(Object.is(first.x[0], -0));
  assert.is(restoreOptimizer(journal).save(), journal);
});

test('a byte-order mark, CRLF and blank lines are harmless', () => {
  assert.is(restoreOptimizer(`\uFEFF${lines.join('\r\n\r\n')}`).save(), journal);
});

test('a cut journal is refused, unless it is cut between lines', () => {
  for (let length = 1; length < journal.length; length += 7) {
    const text = journal.slice(0, length);
    if (journal[length] === '\n' || text.endsWith('\n'))
      assert.is(restoreOptimizer(text).save().trimEnd(), text.trimEnd());
    else refusesJournal(text, /cut short|not a Thalweg journal/);
  }
});

test('foreign and damaged journals are refused, by line', () => {
  for (const text of ['', 'x,y\n1,2\n', '{"version":1}\n', '[]'])
    refusesJournal(text, /not a Thalweg journal/);
  refusesJournal(Buffer.from(journal), /utf8/);
  refusesJournal(journal.replace('"version":1', '"version":9'), /version 9.*Upgrade/);
  refusesJournal(journal.replace('"x0"', '"x1"'), /Line 1 .*Unknown option "x1"/);
  refusesJournal(lines.with(3, 'oops').join('\n'), /Line 4 .*damaged/);
  refusesJournal(lines.toSpliced(3, 2).join('\n'), /Line 4 .*missing or repeated/);
  refusesJournal(lines.toSpliced(3, 0, lines[2]).join('\n'), /Line 4 .*already been told/);
  refusesJournal(lines.with(3, '{"ask":1,"x":[0,-9]}').join('\n'), /Line 4 .*does not fit/);
});

test('new limits are kept in the journal', () => {
  const longer = finish(restoreOptimizer(journal, { maxEvaluations: 20 }));
  assert.is(longer.result.evaluations, 20);
  assert.ok(longer.save().startsWith(journal));
  assert.match(restoreOptimizer(longer.save()).result.message, 'budget of 20');
  assert.is(restoreOptimizer(journal, { maxEvaluations: 3 }).history.length, 12);
  assertRefuses(
    () => restoreOptimizer(journal, { maxEvals: 3 }),
    'unknown-option',
    /maxEvaluations/,
  );
});

test('after the method has changed, the run goes on warm and pays for nothing twice', () => {
  const before = createOptimizer({ ...options, method: 'compass', maxEvaluations: 60 });
  for (let i = 0; i < 9; i++) before.tell(before.ask(), 9 - i);
  before.askMany(2);
  const upgraded = withMethods({ ...wander, name: 'compass' });
  const after = upgraded.restoreOptimizer(before.save());
  assert.equal([after.history, after.pending], [before.history, before.pending]);
  finish(after);
  assert.is(new Set(after.history.map(({ x }) => String(x))).size, 60);
  assert.ok(after.save().startsWith(before.save()));
  assert.is(upgraded.restoreOptimizer(after.save()).save(), after.save());
  assert.equal(restoreOptimizer(after.save()).history, after.history);
});

test('functions must be passed again', () => {
  const library = withMethods({
    ...compass,
    supports: ['lowFidelity'],
    readOptions: (read) => ({ shrink: 0.5, hook: read.callback('hook') }),
  });
  const functions = { lowFidelity: [sphere], methodOptions: { hook: sphere } };
  const text = finish(library.createOptimizer({ x0: [0], maxEvaluations: 5, ...functions })).save();
  assertRefuses(
    () => library.restoreOptimizer(text),
    'invalid-option',
    /lowFidelity.*Pass it again/,
  );
  assertRefuses(
    () => library.restoreOptimizer(text, { lowFidelity: sphere }),
    'invalid-option',
    /methodOptions.hook/,
  );
  assert.is(library.restoreOptimizer(text, functions).save(), text);
});

test('a journal of format version 1 opens whole', async () => {
  const thalweg = await import('../../src/index.ts');
  const text = readFileSync(new URL('fixtures/version-1.journal.jsonl', import.meta.url), 'utf8');
  const { history, pending, result } = thalweg.restoreOptimizer(text);
  assert.equal(
    history.map(({ id, value }) => [id, value]),
    [
      [1, undefined],
      [0, 25],
      [2, 1.5],
      [3, 0.25],
    ],
  );
  assert.equal(
    pending.map(({ params }) => params),
    [{ width: 4, teeth: 15, alloy: 'steel' }],
  );
  assert.equal(
    [result.params, result.value, result.status],
    [{ width: 3, teeth: 14, alloy: 'brass' }, 1.5, 'running'],
  );
});

test('keeps the evaluations of a run whose method broke on an outcome', () => {
  const breaksOnSecond = (problem) => {
    const search = wander.search(problem);
    let count = 0;
    const receive = (request, sample) => {
      if (++count === 2) throw new Error('singular');
      search.receive(request, sample);
    };
    return { ...search, receive };
  };
  const library = withMethods({ ...wander, search: breaksOnSecond });
  const broken = library.createOptimizer(options);
  assert.throws(() => finish(broken), /singular/);
  const restored = library.restoreOptimizer(broken.save());
  assert.is(restored.history.length, 3);
  assert.equal(restored.result, broken.result);
});

test.run();
