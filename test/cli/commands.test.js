// ask, tell, status, export, report, sensitivity and serve.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createOptimizer } from '../../src/index.ts';
import { assertClose } from '../support/assertions.js';
import {
  assertBadInput,
  BOWL,
  bowlStudy,
  enter,
  linesOf,
  read,
  recordsOf,
  script,
  thalweg,
  write,
} from '../support/command-line.js';

const JOURNAL = 'study.journal.jsonl';
const parabola = ([x]) => (x - 1) ** 2 - 4;

test('ask and tell by hand make the same run as the library, to its end', async () => {
  const options = { x0: [3], method: 'bobyqa', xTolerance: 0.01 };
  const optimizer = createOptimizer(options);
  enter({ 'study.json': options });
  assert.match((await thalweg('status study.json')).output, 'after 0 evaluations');
  for (let trial; (trial = optimizer.ask()); optimizer.tell(trial, parabola(trial.x))) {
    assert.equal((await thalweg('ask study.json')).json, trial);
    assert.is((await thalweg(`tell study.json ${trial.id} ${parabola(trial.x)}`)).code, 0);
  }
  const last = await thalweg('ask study.json');
  assert.equal([last.code, last.output], [0, '']);
  assert.match(last.errors, 'The study has ended');
  assert.equal((await thalweg('status study.json --json')).json, optimizer.result);

  write({ 'saved.journal.jsonl': optimizer.save() });
  assert.equal((await thalweg('status saved.journal.jsonl --json')).json, optimizer.result);
});

test('tell takes every form of outcome, and a refused one leaves the trial pending', async () => {
  enter({ 'study.json': { x0: [0, 0, 0, 0], method: 'bobyqa' } });
  await assertBadInput('tell study.json 0 1', /no journal yet/);
  const asked = await thalweg('ask study.json --count 20');
  assert.match(asked.errors, 'tell an outcome first');
  const before = read(JOURNAL);
  await assertBadInput('tell study.json 99 1', /no trial 99. Pending: 0, 1/);
  await assertBadInput('tell study.json 0 2,5', /"2,5" is not a number/);
  await assertBadInput('tell study.json 0', /just one of/);
  await assertBadInput('tell study.json 0 1 --failed', /just one of/);
  await assertBadInput('tell study.json 0 --outcome {value:1}', /is not JSON/);
  await assertBadInput(`tell study.json 0 --outcome '{"valeu":1}'`, /Did you mean "value"/);
  await assertBadInput(
    `tell study.json 0 --outcome '{"value":1,"inequalities":[1]}'`,
    /does not support inequalities/,
  );
  assert.is(read(JOURNAL), before);
  assert.equal((await thalweg('ask study.json --pending')).jsonLines, asked.jsonLines);

  const told = [
    ['-2.5', -2.5],
    ['-1.5D+03', -1500],
    ['-inf', { failed: 'value is -Infinity' }],
    ['--failed', { failed: 'no reason given' }],
    ['--failed "it cracked"', { failed: 'it cracked' }],
    [`--outcome '{"value": 2, "errorBound": 0}'`, { value: 2, errorBound: 0 }],
    ['--outcome -', 8],
  ];
  for (const [id, [words]] of told.entries())
    await thalweg(`tell study.json ${id} ${words}`, { input: '8\n' });
  assert.equal(
    recordsOf(JOURNAL, 'tell').map(({ outcome }) => outcome),
    told.map(([, outcome]) => outcome),
  );
  await assertBadInput('tell study.json 0 1', /already been told/);
});

test('export writes full precision, keeps text as text, and is read back as history', async () => {
  const parameters = {
    '=cmd': '0..1:start=0.30000000000000004',
    value: '0..1:start=0.5',
    kind: { choices: ['@SUM(1)'] },
  };
  enter({ 'study.json': { parameters }, 'next.json': { parameters, history: 'trials.csv' } });
  const outcomes = [
    { value: -1 / 3, inequalities: [-1e-300, 0] },
    { failed: '=HYPERLINK("a", "b")\nnext' },
  ];
  for (const [id, outcome] of outcomes.entries()) {
    await thalweg('ask study.json');
    await thalweg(['tell', 'study.json', `${id}`, '--outcome', JSON.stringify(outcome)]);
  }
  await thalweg('export study.json --out trials.csv');
  assert.match(
    read('trials.csv'),
    /^id,'=cmd,value,kind,trial.value,feasible,failed,inequality1,inequality2,finished\n0,0.30000000000000004,0.5,'@SUM\(1\),-0.3333333333333333,true,,-1e-300,0,/,
  );
  assert.match(read('trials.csv'), `"'=HYPERLINK(""a"", ""b"")\nnext"`);

  const { json: exported } = await thalweg('export study.json --json');
  assert.equal(
    exported.map(({ outcome }) => outcome),
    outcomes,
  );
  await thalweg('ask next.json');
  assert.equal(
    recordsOf('next.journal.jsonl', 'thalweg')[0].options.history,
    exported.map(({ x, outcome }) => ({ x, outcome })),
  );
  await assertBadInput('export study.json --out study.json', /would overwrite/);
  await assertBadInput(`report study.json --out ${JOURNAL}`, /would overwrite/);
  await assertBadInput('status absent.journal.jsonl', /no journal there/);
});

test("a spreadsheet's table is a warm start, and none of it is evaluated again", async () => {
  const table =
    '\uFEFFBench tests, May\r\n\r\nRun;Y (mm);X;Result\r\n1;3;3;57\r\n;;;\r\n2;-2,5;1,25;3,5625\r\n3;0;0;#N/A\r\n';
  enter({
    simulate: script(BOWL),
    'old.csv': Buffer.from(table, 'utf16le'),
    'study.json': bowlStudy({ history: 'old.csv', maxEvaluations: 2 }),
  });
  const { json, errors } = await thalweg('run study.json --json');
  assert.match(errors, 'from 3 earlier evaluations');
  assert.ok(json.value <= 3.5625 && json.evaluations === 2);
  assert.not(linesOf('calls').some((call) => ['3 3', '1.25 -2.5', '0 0'].includes(call)));
  write({ 'old.csv': `${table}4;1;1;21\r\n` });
  await assertBadInput('run study.json', /history has evaluations that it did not have/);
});

test('a history may have a row of units, and accents in either Unicode form', async () => {
  const parameters = { width: '0..9', alloy: { choices: ['steel', 'acier trempé'] } };
  enter({
    'old.csv': 'width,alloy,value\nmm,name,kg\n2,steel,7\n3,Acier trempé,5\n'.normalize('NFD'),
    'study.json': { parameters, history: 'old.csv' },
  });
  const { params, value } = (await thalweg('status study.json --json')).json;
  assert.equal([params, value], [{ width: 3, alloy: 'acier trempé' }, 5]);
  write({ 'old.csv': 'width,alloy,value\n' });
  assert.match((await thalweg('ask study.json')).errors, 'old.csv holds no evaluations');
});

test('report writes one page, with the timeline of the slots', async () => {
  enter({ simulate: script(BOWL), 'study.json': bowlStudy({ maxEvaluations: 4, parallel: 2 }) });
  await thalweg('run study.json');
  assert.is((await thalweg('report study.json --out page.html')).code, 0);
  const embedded = JSON.parse(
    /<script type="application\/json" id="run">(.*?)<\/script>/s.exec(read('page.html'))[1],
  );
  assert.ok(embedded.timeline);
  assert.match(read('page.html'), 'The budget of 4 evaluations is spent');
});

test("sensitivity gives a straight line's textbook standard errors, and pays for its batch once", async () => {
  const [times, measured] = [
    [0, 1, 2, 3, 4],
    [1.1, 2.9, 5.2, 6.8, 9.0],
  ];
  const residuals = times.map((t, i) => `$(calc "($1) + ($2) * ${t} - ${measured[i]}")`).join(' ');
  const parameters = { a: '-5..5:start=1.06', b: '0..5:start=1.97' };
  enter({
    simulate: script(`echo "$1 $2" >> "$calls"; echo ${residuals}`),
    'study.json': {
      parameters,
      command: './simulate {a} {b}',
      outputs: 'residuals',
      maxEvaluations: 1,
    },
  });
  await assertBadInput('sensitivity study.json', /no journal yet/);
  const { json: result } = await thalweg('run study.json --json');
  const { json } = await thalweg('sensitivity study.json --parallel 2 --json');
  // The least-squares line is 1.06 + 1.97 t. The times have mean 2, and squares about it of 10.
  const variance = times.reduce((sum, t, i) => sum + (1.06 + 1.97 * t - measured[i]) ** 2, 0) / 3;
  const errorOf = (name) =>
    json.parameters.find((parameter) => parameter.name === name).standardError;
  assertClose(
    [errorOf('a'), errorOf('b')],
    [Math.sqrt(variance * (1 / 5 + 4 / 10)), Math.sqrt(variance / 10)],
    1e-9,
  );
  assert.match(
    (await thalweg('sensitivity study.json')).output,
    /Standard error[^]*b +1.97 +± 0.05508[^]*3 degrees of freedom/,
  );
  assert.is(linesOf('calls').length, 5);
  assert.equal((await thalweg('run study.json --json')).json, result);
});

test('sensitivity stays within the bounds, ranks the parameters and finds a flat direction', async () => {
  const parameters = { x: '-5..5:start=1', y: '-5..5:start=1', z: '0..1:start=0' };
  enter({
    simulate: script('echo "$3" >> "$calls"; calc "(($1) - ($2))^2 + 100 * $3"'),
    'study.json': { parameters, command: './simulate {x} {y} {z}', maxEvaluations: 1 },
  });
  await thalweg('run study.json');
  const { output } = await thalweg('sensitivity study.json -p 3');
  assert.match(output, /Effect\n {2}z +0 \(min\) +0.1 +10 +█{12}\n/);
  assert.match(output, /Flat directions, in moves:\n {2}\+0.71 [xy] \+0.71 [xy]/);
  assert.ok(linesOf('calls').every((z) => Number(z) >= 0));
});

test('serve answers each line with one line, and carries on after a bad one', async () => {
  const create =
    '{"op":"create","options":{"x0":[0,1],"lower":-Infinity,"method":"bobyqa","maxEvaluations":2}}';
  const exchanges = [
    ['{"op":"ask"}', /create/],
    [create, { ok: true, pending: [], done: false }],
    ['not json', /not a JSON object/],
    ['', /not a JSON object/],
    ['{"op":"tel"}', /Did you mean "tell"/],
    ['{"op":"create","options":{"x0":[]}}', /no variables/],
    [`{"op":"create","options":${'['.repeat(99)}${']'.repeat(99)}}`, /levels deep/],
    ['{"op":"ask","count":1}', { trials: [{ id: 0, x: [0, 1] }], done: false }],
    ['{"op":"tell","id":5,"outcome":1}', /no trial 5/],
    ['{"op":"tell","id":0,"value":1}', /Unknown option "value"/],
    ['{"op":"tell","id":0,"outcome":1.5}', { ok: true, done: false }],
    ['{"op":"ask","count":9}', ({ trials }) => trials.length === 1],
    ['{"op":"tell","id":1,"outcome":NaN}', { ok: true, done: true }],
    ['{"op":"result"}', ({ result }) => result.value === 1.5 && result.failures === 1],
  ];
  // In pieces of seven characters, so that lines and their CRLFs are split.
  const input = exchanges
    .map(([line]) => line)
    .join('\r\n')
    .match(/[^]{1,7}/g);
  const { code, jsonLines } = await thalweg('serve', { input });
  assert.equal([code, jsonLines.length], [0, exchanges.length]);
  exchanges.forEach(([line, expected], i) => {
    if (expected instanceof RegExp)
      assert.ok(jsonLines[i].error.code && expected.test(jsonLines[i].error.message), line);
    else if (typeof expected === 'function') assert.ok(expected(jsonLines[i]), line);
    else assert.equal(jsonLines[i], expected);
  });
});

test('serve with a journal resumes, and hands back the pending trials', async () => {
  enter();
  const create = '{"op":"create","options":{"x0":[2]},"journal":"run.jsonl"}\n';
  await thalweg('serve', { input: `${create}{"op":"ask"}\n` });
  const { jsonLines } = await thalweg('serve', { input: create + create });
  assert.equal(
    jsonLines,
    new Array(2).fill({ ok: true, pending: [{ id: 0, x: [2] }], done: false }),
  );
});

test.run();
