// What programs print and read: outcomes, named outputs, placeholders, NOMAD's and Dakota's files.
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { defaultResponses, parametersText, resultsReader } from '../../src/formats/dakota.ts';
import { LineSplitter, MAX_LINE_LENGTH, OVERLONG_LINE } from '../../src/formats/lines.ts';
import { parseNomad } from '../../src/formats/nomad/problem.ts';
import {
  lastOutcomeReader,
  namedReader,
  positionalReader,
  residualsReader,
} from '../../src/formats/output-readers.ts';
import { parseParameter } from '../../src/formats/parameter-text.ts';
import { parseStudyText } from '../../src/formats/study-text.ts';
import { joinWords, splitWords } from '../../src/formats/words.ts';
import { assertRefuses } from '../support/assertions.js';

const SEEDED = { seed: 4, numRuns: 100 };

function outcomeOf(reader, text, size = 5) {
  const [bytes, splitter] = [Buffer.from(text), new LineSplitter()];
  for (let i = 0; i < bytes.length; i += size)
    reader.read(splitter.push(bytes.subarray(i, i + size)));
  reader.read(splitter.finish());
  return reader.finish()?.outcome;
}

function assertOutcomes(createReader, cases) {
  for (const [text, expected] of cases) {
    const outcome = outcomeOf(createReader(), text);
    if (expected instanceof RegExp) assert.match(outcome.failed, expected);
    else assert.equal(outcome, expected, text);
  }
}

test('the outcome is the last line that is a number or a JSON outcome', () => {
  assertOutcomes(lastOutcomeReader, [
    ['1\r\n  1.5D+03 \r\n3 steps\r\n2026-01-01\r\n', 1500],
    ['\uFEFF-2.5', -2.5],
    ['10%\r50%\r0', 0],
    [Buffer.from('\uFEFFlog\r\n4\r\n', 'utf16le'), 4],
    ['7\n{"level":"info","value":3}\n{"step":1}\n{broken\n[1]\n', 7],
    [
      '1\n{"residuals":[1e0,2],"inequalities":[-1]}\nbye',
      { residuals: [1, 2], inequalities: [-1] },
    ],
    ['1\n-nan', /NaN/],
    ['{"residuals": [1, NaN]}', /residuals\[1\] is NaN/],
    ['{"value": -Infinity}', /-Infinity/],
    ['{"failed": "nan in cell"}', /^nan in cell$/],
    ['1\n{"value": 2, "inequalites": [1]}', /Did you mean "inequalities"/],
    ['{"value": 2, "elapsed": 1}', /unknown key "elapsed"/],
    ['1,5\n0x10\n1 2\n', undefined],
  ]);
});

test('any double comes through, however the output is cut into chunks', () => {
  const doubles = fc.double({ noNaN: true, noDefaultInfinity: true });
  fc.assert(
    fc.property(doubles, fc.integer({ min: 1, max: 30 }), (value, size) => {
      const text = `µ-step 3\r\n${value.toExponential(16).replace('e', 'D')}\r\nend`;
      return outcomeOf(lastOutcomeReader(), text, size) === value;
    }),
    SEEDED,
  );
});

test('a line may hold a hundred thousand values, and a longer one than the limit is dropped', () => {
  const residuals = Array.from({ length: 100_000 }, (_, i) => i / 7);
  assert.equal(outcomeOf(lastOutcomeReader(), JSON.stringify({ residuals }), 65536), { residuals });
  assert.equal(outcomeOf(residualsReader(), `1 2\n${residuals.join(' ')}\n3 s\n`, 65536), {
    residuals,
  });
  const [splitter, chunk] = [new LineSplitter(), Buffer.alloc(MAX_LINE_LENGTH / 4, '1')];
  for (let i = 0; i < 5; i++) splitter.push(chunk);
  assert.is(splitter.push(Buffer.from('\n2\n')), `${OVERLONG_LINE}\n2\n`);
});

test('named outputs become an objective, constraints and residuals', () => {
  const outputs = {
    mass: 'objective',
    'v(out)': { min: 2, max: 4 },
    lift: { equals: -10 },
    t: { measured: 5, scale: 0.5 },
  };
  const expected = { value: 7, residuals: [2], inequalities: [-0.5, -0.25], equalities: [0.1] };
  assertOutcomes(
    () => namedReader(outputs),
    [
      ['mass = 1\nMASS: 7 kg\nbiomass = 9\nv(out) = 3.0D0, lift=-9; t = 6\nmass: done\n', expected],
      ['{"mass":7,"v(out)":3,"lift":-9,"t":6,"note":"x"}', expected],
      ['log\n7, 3, -9, 6\n', expected],
      ['mass = 7\nlift = 1\nt = 1', /no value for v\(out\)/],
      ['mass = 7,5\nv(out) = 3\nlift = 1\nt = 1', /mass is "7,5"/],
      ['mass = 7k\nv(out) = 3\nlift = 1\nt = 1', /mass is "7k"/],
      ['mass = nan', /mass is NaN/],
    ],
  );
  assertOutcomes(
    () => positionalReader({ tag: 'ignore', f: 'objective', c: 'inequality' }),
    [
      ['run-1 2 -3\n', { value: 2, inequalities: [-3] }],
      ['1\n2\n-3\n', { value: 2, inequalities: [-3] }],
      ['1 2 3\n1 2\n', /printed 2 numbers where 3 are expected/],
      ['1 inf 3', /f is Infinity/],
    ],
  );
});

test('the short form of a parameter', () => {
  const json = (text) => JSON.stringify(parseParameter(text, 'p'));
  assert.equal(
    ['-5..-1', '1e-6..1.:log', '8..40:int:start=12', '0..:start=1', '3', 'a, 2,007:start=2'].map(
      json,
    ),
    [
      '{"min":-5,"max":-1}',
      '{"min":0.000001,"max":1,"scale":"log"}',
      '{"min":8,"max":40,"integer":true,"start":12}',
      '{"min":0,"start":1}',
      '{"min":3,"max":3}',
      '{"choices":["a",2,"007"],"start":2}',
    ],
  );
  for (const text of ['0...5', '0:5', 'steel', '0..nan'])
    assertRefuses(() => json(text), 'invalid-option', /Write a range/);
});

test("a command's arguments stay as they were typed", () => {
  const { definition } = parseStudyText(
    'command: [./sim, {x}, 1.10, 007, true, -o, ~]\nx0: [1e-3, .inf]',
    'study.yaml',
  );
  assert.equal(definition, {
    command: ['./sim', '{x}', '1.10', '007', 'true', '-o', '~'],
    x0: [0.001, Infinity],
  });
  const word = fc.string().filter((text) => !text.includes("'"));
  fc.assert(
    fc.property(fc.array(word), (words) => assert.equal(splitWords(joinWords(words)), words)),
    SEEDED,
  );
});

const nomad = (lines, files = {}) =>
  parseNomad(`DIMENSION 4\nBB_EXE bb.exe\n${lines}`, 'param.txt', (name) => files[name]);

test('a choice with a leading zero stays as it was typed', () => {
  const { definition } = parseStudyText('parameters: { part: { choices: [007, 0.5, 12] } }', 'a');
  assert.equal(definition.parameters.part.choices, ['007', 0.5, 12]);
});

test("NOMAD's vectors, types and limits", () => {
  const { options, ignored, outputs } = nomad(`
    lower_bound 0-1 -5   # comment
    LOWER_BOUND 3 1e-2
    UPPER_BOUND (8 - inf 9)
    BB_INPUT_TYPE ( R I B R )
    GRANULARITY 0 1
    X0 * 1.0
    X0 0 5
    X0 1 * 2
    FIXED_VARIABLE 3 2.5
    INITIAL_FRAME_SIZE * 2
    MIN_FRAME_SIZE 0 1e-3
    BB_OUTPUT_TYPE eb OBJ cnt_eval
    MAX_BB_EVAL 1000
    MAX_EVAL 200
    MAX_TIME 60
    NB_THREADS_PARALLEL_EVAL 4
    VNS_MADS_SEARCH yes
    DISCO_MADS_OPTIMIZATION no`);
  const {
    x0,
    lower,
    upper,
    integer,
    initialStep,
    xTolerance,
    maxEvaluations,
    maxSeconds,
    parallel,
  } = options;
  assert.equal(
    [x0, lower, upper, integer, initialStep],
    [
      [5, 1, 1, 2.5],
      [-5, -5, 0, 2.5],
      [8, Infinity, 1, 2.5],
      [0, 1, 2],
      [2, 2, 2, 2],
    ],
  );
  assert.equal([xTolerance, maxEvaluations, maxSeconds, parallel], [undefined, 200, 60, 4]);
  assert.equal(Object.values(outputs), ['inequality', 'objective', 'ignore']);
  assert.match(ignored.join(), /VNS_MADS_SEARCH.*DISCO.*X0.*MIN_FRAME_SIZE.*CNT_EVAL/);
  assert.equal(
    nomad('X0 "my x.txt"', { 'my x.txt': '1 2\n3 4\n5 6 7 8' }).options.x0,
    [1, 2, 3, 4],
  );
  assert.equal(nomad('X0 (1 2 3 4)\nX0 (5 6 7 8)').options.x0, [1, 2, 3, 4]);
});

test('a NOMAD keyword that would change the problem is refused, by line', () => {
  for (const [line, pattern] of [
    ['GRANULARITY * 0.5', /only 0 and 1/],
    ['PERIODIC_VARIABLE 0', /may change the problem/],
    ['LOWER_BOUNDS * 0', /Did you mean LOWER_BOUND/],
    ['EVAL_SURROGATE_OPTIMIZATION yes', /optimises the surrogate/],
    ['BB_INPUT_TYPE * C', /Use R, I or B/],
    ['BB_OUTPUT_TYPE OBJ RPB', /the type "RPB"/],
    ['X0 ( 1 2 3 )', /has 3 values, but DIMENSION is 4/],
    ['X0 0 1', /no value for variable 1/],
    ['UPPER_BOUND 4 1', /index from 0 to 3/],
    ['UPPER_BOUND * 1,5', /"1,5" where a number must be/],
    ['BB_EXE other.exe', /twice/],
  ]) {
    assert.match(
      assertRefuses(() => nomad(line), 'invalid-file', pattern).message,
      /^param.txt, line 3: /,
    );
  }
});

test("Dakota's parameters file, in its three formats", () => {
  const variables = [{ name: 'n', integer: true }, { name: 'w' }, { name: 'alloy', integer: true }];
  const trial = { id: 6, x: [3, 0.1, 0], params: { n: 3, w: 0.1, alloy: 'steel' } };
  const text = (format) =>
    parametersText(
      trial,
      variables,
      defaultResponses({ equalities: 1 }),
      { format, analysisComponents: ['mesh'] },
      'run.sh',
    );
  const squeezed = (format) =>
    text(format).replace(/^ +/gm, '').replace(/ +/g, ' ').trim().split('\n');
  assert.equal(squeezed('standard'), [
    ...['3 variables', '3 n', '1.0000000000000001e-01 w', 'steel alloy'],
    ...[
      '2 functions',
      '1 ASV_1:obj_fn',
      '1 ASV_2:nln_eq_con_1',
      '1 derivative_variables',
      '2 DVV_1:w',
    ],
    ...['1 analysis_components', 'mesh AC_1:run.sh', '7 eval_id', '0 metadata'],
  ]);
  assert.equal(squeezed('aprepro').slice(0, 5), [
    '{ DAKOTA_VARS = 3 }',
    '{ n = 3 }',
    '{ w = 1.0000000000000001e-01 }',
    '{ alloy = "steel" }',
    '{ DAKOTA_FNS = 2 }',
  ]);
  const { variables: listed, responses, eval_id } = JSON.parse(text('json'));
  assert.equal(
    [listed[2], responses[0], eval_id],
    [{ label: 'alloy', value: 'steel' }, { label: 'obj_fn', active_set: 1 }, '7'],
  );
});

test("Dakota's results file", () => {
  const outputs = { f: 'objective', c: 'inequality' };
  const expected = { value: 1.5, inequalities: [-2] };
  assertOutcomes(
    () => resultsReader(outputs, {}),
    [
      ['  1.5e+00 obj\r\n-2\r\n[ 1 2 ]\n[[ 1 0\n 0 1 ]]\n', expected],
      ['{"functions": {"c": -2, "f": 1.5}}', expected],
      ['Failed: mesh', /the driver reported: Failed: mesh/],
      ['1.5 f', /has 1 value, but the study expects 2/],
      ['', undefined],
    ],
  );
  assert.equal(outcomeOf(resultsReader(outputs, { labeled: true }), '-2 c\n1.5 f\n'), expected);
});

test.run();
