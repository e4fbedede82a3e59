// 'thalweg/node'.
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { minimize } from '../../src/index.ts';
import {
  minimizeInThreads,
  openStudy,
  readStudy,
  runStudy,
  studySensitivity,
} from '../../src/node/index.ts';
import { assertClose } from '../support/assertions.js';
import {
  BOWL,
  bowlStudy,
  enter,
  install,
  launch,
  recordsOf,
  script,
  start,
  write,
} from '../support/command-line.js';

const bowl = ([x, y]) => (x - 1) ** 2 + 2 * (y + 2) ** 2 + 3;

async function assertRejects(promise, code, pattern) {
  const error = await promise.then(
    () => assert.unreachable(`expected ${pattern}`),
    (thrown) => thrown,
  );
  assert.is(error.code, code, error.stack);
  assert.match(error.message, pattern);
  return error;
}

test('a function with a journal, stopped and resumed, makes the run that minimize makes', async () => {
  enter();
  const options = { x0: [3, 3], maxEvaluations: 25 };
  const controller = new AbortController();
  const journal = 'runs/bowl.journal.jsonl';
  const objective = (x, { id }) => (id === 7 ? new Promise(() => controller.abort()) : bowl(x));
  const stopped = await runStudy(options, { journal, objective, signal: controller.signal });
  assert.equal([stopped.status, readStudy(journal).pending.map(({ id }) => id)], ['aborted', [7]]);
  const onProgress = (result, { id }) => assert.is(recordsOf(journal, 'tell').at(-1).tell, id);
  const result = await runStudy(options, { journal, objective: bowl, onProgress });
  assert.equal(result, minimize(bowl, options));

  const state = readStudy(journal);
  assert.is(state.toCsv().split('\n').length, result.evaluations + 2);
  assert.match(await state.toHtml('Bowl'), '<title>Bowl');
  const { parameters } = await studySensitivity(options, { journal, objective: bowl });
  assertClose(
    parameters.map(({ curvature }) => curvature),
    [4, 2],
    1e-6,
  );
});

test('openStudy has each tell on disk when it returns, and holds the journal until it is closed', async () => {
  enter({ simulate: script(BOWL), 'study.json': bowlStudy({ maxEvaluations: 3 }) });
  const study = await openStudy('study.json');
  study.tell(study.ask(), 57);
  assert.is(readStudy('study.json').result.value, 57);
  await assertRejects(runStudy('study.json'), 'journal-locked', /in use/);
  study.close();
  assert.throws(() => study.ask(), /closed/);
  assert.is((await runStudy('study.json')).evaluations, 3);
});

test('bad arguments are named', async () => {
  enter({ 'empty.mjs': 'export const other = 1;' });
  await assertRejects(runStudy({ x0: [0] }), 'invalid-option', /needs the option journal/);
  await assertRejects(
    runStudy({ x0: [0] }, { jornal: 'a' }),
    'unknown-option',
    /Did you mean "journal"/,
  );
  await assertRejects(runStudy(7), 'invalid-argument', /a path or an object/);
  await assertRejects(
    minimizeInThreads(bowl, { x0: [0] }),
    'invalid-option',
    /path or URL of a module/,
  );
  await assertRejects(
    minimizeInThreads('empty.mjs', { x0: [0], parallel: 1 }),
    'invalid-file',
    /empty.mjs.*no default export/,
  );
});

test('threads run a blocking objective side by side', async () => {
  // Each of the first two trials blocks its thread until the other has begun.
  enter({
    'f.mjs': `import fs from 'node:fs';
      export function cost({ x, y }, { id }) {
        if (id < 2) {
          fs.writeFileSync('began-' + id, '');
          while (!fs.existsSync('began-' + (1 - id))) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
        }
        if (id === 30) throw new Error('out of licences');
        return (${bowl})([x, y]);
      }`,
  });
  const parameters = { x: { start: 3 }, y: { start: 3 } };
  const options = { parameters, exportName: 'cost', parallel: 2, method: 'nelder-mead' };
  const { optimizer } = await assertRejects(
    minimizeInThreads('f.mjs', options),
    'objective-threw',
    /trial 30: out of licences/,
  );
  assert.ok(optimizer.history.length >= 30);
  for (const { x, value } of optimizer.history) assert.is(value, bowl(x));
});

test("a study's module survives an exception, an exit and a hang", async () => {
  enter({
    'f.cjs': `module.exports = (x, { id }) => {
        if (id === 1) throw new Error('singular');
        if (id === 2) process.exit(3);
        if (id === 3) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
        return { mass: x[0] };
      }`,
    'study.json': {
      x0: [1, 1],
      module: 'f.cjs',
      outputs: { mass: 'objective' },
      timeout: 5,
      maxEvaluations: 5,
    },
  });
  // From the bundle, whose threads start well within the time limit.
  await (
    await start('run study.json')
  ).ended;
  const outcomes = readStudy('study.json').evaluations.map(({ failed = 'fine' }) => failed);
  assert.match(outcomes.join(';'), /^fine;singular;.*code: 3;timed out after 5 s;fine$/);
});

test('the built package works by require and by import', async () => {
  const folder = await install();
  const body = `
    const options = { x0: [3, 3], maxEvaluations: 2, parallel: 1 };
    const runs = [minimizeInThreads('f.mjs', options), runStudy('study.json', { fresh: true })];
    Promise.all(runs).then((results) => console.log(JSON.stringify(results.map((result) => result.evaluations - result.failures))));`;
  enter({
    simulate: script(BOWL),
    'study.json': bowlStudy({ maxEvaluations: 3 }),
    'f.mjs': `export default ${bowl}`,
  });
  const programs = {
    [join(folder, 'user.cjs')]:
      `const { minimizeInThreads, runStudy } = require('thalweg/node');${body}`,
    [join(folder, 'user.mjs')]:
      `import { minimizeInThreads, runStudy } from 'thalweg/node';${body}`,
  };
  write(programs);
  for (const path of Object.keys(programs)) {
    // Early releases of Node 20 cannot require an ES module, and later ones can be told not to.
    const flags = ['--no-experimental-require-module'].filter((flag) =>
      process.allowedNodeEnvironmentFlags.has(flag),
    );
    const { json, errors } = await launch(process.execPath, [...flags, path]).ended;
    assert.equal([json, errors], [[2, 3], '']);
  }
});

test.run();
