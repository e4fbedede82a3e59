// What the playground's worker does, run in Node.
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { methods } from '../../src/index.ts';
import { advanceExperiment } from '../../web/experiment/study.ts';
import { readLandscape, violationAt } from '../../web/explore/landscape.ts';
import { PRESETS } from '../../web/explore/presets.ts';
import { race } from '../../web/explore/race.ts';
import { survey } from '../../web/explore/survey.ts';
import { EXAMPLES } from '../../web/fit/examples.ts';
import { describeTable } from '../../web/fit/observations.ts';
import { fit } from '../../web/fit/regression.ts';
import { InputError, readNumber } from '../../web/shared/mistake.ts';
import { assertClose } from '../support/assertions.js';

const BOX = { ...PRESETS[0].form, xMin: '-2', xMax: '2', yMin: '-2', yMax: '2' };
const landscapeOf = (fields) => readLandscape({ ...BOX, ...fields });
const fitOf = (table, model, rest) => fit({ table, model, x: '0', y: '1', decimal: '', ...rest });

async function mistakeIn(step) {
  try {
    await step();
  } catch (error) {
    assert.instance(error, InputError, error.stack);
    return error;
  }
  return assert.unreachable('it was accepted');
}

test('formulas mean what they do in mathematics', () => {
  const meanings = {
    '-x^2': -9,
    '(-x)^2': 9,
    '- -x**2': 9,
    '2^x^y': 512,
    '2^-y^2': 1 / 16,
    '-(x)^2 * -y': 18,
    'x - y - 1': 0,
    '12 / x / y': 2,
    '2 × x − y\n+ .5e1': 9,
    'max(x, y, 7) + min(x, y) + hypot(x, 4)': 14,
    'ln(e^x) + cos(π) + log10(100)': 4,
  };
  for (const [formula, value] of Object.entries(meanings))
    assertClose(landscapeOf({ formula }).height([3, 2]), value, 1e-14, formula);
});

test('a mistake is named, with the characters at fault', async () => {
  const mistakes = [
    ['x + zed * 2', 'zed', 'Unknown name'],
    ['1 + sinn(x)', 'sinn', 'Did you mean "sin'],
    ['3 + 2x', 'x', 'Put *'],
    ['x + 2 y*y', 'y*y', 'operator is missing'],
    ['2(x + 1)', '(x + 1)', 'operator is missing'],
    ['(1,5)*x', '5', 'Decimals take a point'],
    ['x(y + 1)', 'x', 'write x*('],
    ['x² + 1', 'x²', 'x^2'],
    ['x + 1) * 2', ')', 'closes nothing'],
    ['(x + 1', '', 'closing bracket'],
    ['x * * y', '*', 'must follow *'],
    ['1 + atan2(x)', 'atan2(x)', 'two arguments'],
    ['x < 1', 'x < 1', 'A number is needed'],
    ['1 + x.constructor', 'x.constructor', 'only numbers'],
    ['constructor(x)', 'constructor', 'Unknown function'],
    ['__proto__', '__proto__', 'Unknown name'],
  ];
  for (const [formula, culprit, words] of mistakes) {
    const { field, span, message } = await mistakeIn(() => landscapeOf({ formula }));
    assert.equal([field, formula.slice(...span)], ['formula', culprit], formula);
    assert.match(message, words);
  }
  assert.match(
    (await mistakeIn(() => landscapeOf({ formula: '('.repeat(1e5) }))).message,
    'at most',
  );
});

test('any text is either a formula or a mistake', () => {
  const pieces = [...'xy12.e+-*/^(),;<=?:[]" ', 'sin', 'and', ' or ', 'this', '?.'];
  const text = fc
    .array(fc.constantFrom(...pieces), { maxLength: 9 })
    .map((parts) => parts.join(''));
  const holds = (field, typed) => {
    try {
      assert.type(violationAt(landscapeOf({ [field]: typed }), [1, 1]), 'number');
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  };
  fc.assert(fc.property(fc.constantFrom('formula', 'constraint'), text, holds), {
    seed: 1,
    numRuns: 5000,
  });
});

test('conditions can be chained and joined', () => {
  const violations = {
    'x + y <= 1': 4,
    'x ≥ 5': 2,
    'x = 10': 7,
    '0 < x < 1': 2,
    '4 < x < 9': 1,
    'x < 2 and y > 5, x > 0': 3,
    'x < 2 or y > 5': 1,
  };
  for (const [constraint, violation] of Object.entries(violations))
    assert.is(violationAt(landscapeOf({ constraint }), [3, 2]), violation, constraint);
});

test('a typed number may have a decimal comma, unless that is ambiguous', async () => {
  assert.equal(
    ['2,5', ' −1e-3 ', '1.234', '1,234.5'].map((text) => readNumber('n', text)),
    [2.5, -0.001, 1.234, 1234.5],
  );
  for (const text of ['1,234', '', 'nan', '5 kg']) await mistakeIn(() => readNumber('n', text));
});

test('the map is low where the formula is, with y upwards, and marks each region', () => {
  const landscape = { ...BOX, formula: 'y + 0*sqrt(x + 1)', constraint: 'x <= 1' };
  const { altitude, forbidden, failing } = survey({ landscape, size: 40, density: 1 });
  const at = (image, column, row) => image[40 * row + column];
  assert.equal([at(altitude, 20, 39), at(altitude, 20, 0)], [0, 255]);
  const marked = (image) => [5, 20, 35].map((column) => at(image, column, 20) > 0);
  assert.equal(
    [marked(failing), marked(forbidden)],
    [
      [true, false, false],
      [false, false, true],
    ],
  );
});

test('every preset can be raced by the methods that it names', async () => {
  const known = methods.map(({ name }) => name);
  for (const { form, start, methods } of PRESETS) {
    const { racers } = await race({
      landscape: form,
      start,
      methods,
      budget: 8,
      isGlobal: Boolean(form.global),
    });
    assert.equal(
      racers.map(({ method }) => method).sort(),
      methods.filter((name) => known.includes(name)).sort(),
    );
    for (const { steps } of racers) assert.equal([steps.length, steps[0].trial], [8, start]);
  }
});

test('a race is judged by true values, against the constrained minimum', async () => {
  const landscape = { ...BOX, formula: 'x + y', constraint: 'x^2 + y^2 <= 2', noise: '0.1' };
  const request = { landscape, start: [0, 0], methods: ['auto', 'bobyqa'], budget: 10 };
  const { racers, refusals, lowest } = await race(request);
  assertClose(lowest, -2, 1e-5);
  assert.match(refusals.get('bobyqa'), 'does not support inequalities');
  assert.is(racers.length, 1);
  for (const { best, value } of racers[0].steps) assert.is(value, best[0] + best[1]);
});

test('a straight line has the textbook estimates and standard errors', async () => {
  const { parameters, rSquared, skipped } = await fitOf(
    't;v\n1;2,0\n2;4,0\n2,5;#N/A\n3;5,0\n4;4,0\n5;5,0',
    'v = a + b*t',
  );
  // The residuals' squares sum to 2.4, so s² = 0.8. Σ(t − 3)² is 10.
  const expected = [2.2, Math.sqrt(0.8 * (1 / 5 + 9 / 10)), 0.6, Math.sqrt(0.8 / 10), 0.6];
  const found = [...parameters.flatMap(({ value, error }) => [value, error]), rSquared];
  found.forEach((value, i) => assertClose(value, expected[i], 1e-6));
  assert.equal(skipped, [4]);
});

test('with no starts, each example gives back the curve that made it', async () => {
  const truths = [
    [21, 68, 14],
    [12, 85, 546, 11],
    [20, 4, 1.9],
  ];
  for (const [i, { table, model }] of EXAMPLES.entries()) {
    const { parameters } = await fitOf(table, model);
    parameters.forEach(({ value, error }, j) => {
      assertClose(value, truths[i][j], 3 * error);
      assert.ok(error < 0.05 * value);
    });
  }
});

test('a model may read more columns, and says which parameters the data cannot settle', async () => {
  const table = 'x,z,w (kg)\n1,7,1\n2,9,1\n1,11,3\n5,17,2\n0,5,1';
  const { parameters, curve } = await fitOf(table, 'a*b*x + c*w + e');
  assert.equal(
    parameters.map(({ name, error }) => [name, error < 1e-6]),
    [
      ['a', false],
      ['b', false],
      ['c', true],
      ['e', true],
    ],
  );
  assert.is(curve, undefined);
});

test('a fit that cannot be made says why, at the input to change', async () => {
  const table = 'p,q\n1,2\n2,3\n3,5';
  const refusals = [
    [() => fitOf(`${table}\n4,five`, 'a*x'), 'table', 'line 5'],
    [() => describeTable({ table: 'p\n1\n2', decimal: '' }), 'table', 'two columns'],
    [() => describeTable({ table: 'p,q\n1,2 kg\n2,3 kg', decimal: '' }), 'table', '"2 kg"'],
    [() => fitOf(table, 'a + b*x + c*x^2 + d*x^3'), 'model', 'only 3'],
    [() => fitOf(table, 'a*q'), 'model', 'being fitted'],
    [() => fitOf(table, '2*x'), 'model', 'a parameter'],
    [() => fitOf(table, 'a/(x - 1)'), 'model', 'every row'],
    [() => fitOf(table, 'a*x', { 'start-a': 'one' }), 'start-a', 'a number'],
  ];
  for (const [step, input, words] of refusals) {
    const { field, message } = await mistakeIn(step);
    assert.is(field, input);
    assert.match(message, words);
  }
});

test('an experiment shows settings finely enough for their range, and undoes exactly', () => {
  const plan = {
    'name-3': 'f',
    'kind-3': 'number',
    'min-3': '1000000',
    'max-3': '1000001',
    'start-3': '1000000,25',
  };
  const first = advanceExperiment({ plan });
  assert.equal(first.next, { id: 0, settings: ['1000000.25'] });
  const second = advanceExperiment({ journal: first.journal, id: 0, outcome: 4 });
  assert.equal([second.next.id, second.best], [1, ['1000000.25']]);
  assert.is(advanceExperiment({ journal: second.journal, undo: true }).journal, first.journal);
});

test.run();
