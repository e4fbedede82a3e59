import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseNumber } from '../../src/formats/number.ts';
import { readTable, writeCsv } from '../../src/formats/table.ts';
import { decodeText } from '../../src/formats/text.ts';
import { assertRefuses } from '../support/assertions.js';

function numbersOf(source, names, options) {
  const table = readTable(source, options);
  return table.rows.map((row) => names.map((name) => table.number(row, table.find(name))));
}

test('text is the same in every encoding and line ending', () => {
  const text = 'größe: 5 µm – “€”\nb: 2\n';
  const little = Buffer.from(text, 'utf16le');
  const marked = Buffer.from(`\uFEFF${text}`, 'utf16le');
  const forms = [
    Buffer.from(`\uFEFF${text}`),
    Buffer.from(text.replaceAll('\n', '\r\n')),
    Buffer.from(text.replaceAll('\n', '\r')),
    little,
    marked,
    Buffer.from(little).swap16(),
    Buffer.from(marked).swap16(),
    Buffer.from('gr\xf6\xdfe: 5 \xb5m \x96 \x93\x80\x94\nb: 2\n', 'latin1'),
    Buffer.from(text),
  ];
  const mixed = Buffer.concat([Buffer.from(text), Buffer.from('\xe9\n', 'latin1')]);
  assert.is(decodeText(mixed), `${text}é\n`);
  for (const bytes of forms) assert.is(decodeText(bytes), text);
  const workbook = Buffer.from('PK\x03\x04rest');
  assertRefuses(() => decodeText(workbook, 'a.xlsx'), 'invalid-file', /a\.xlsx.*Save it as CSV/);
});

test('numbers read as C, Fortran and people write them', () => {
  const cases = { '1.5D+03': 1500, '.5': 0.5, '−2': -2, '1.5-100': 1.5e-100, '-Inf': -Infinity };
  for (const [text, value] of Object.entries(cases)) assert.is(parseNumber(text), value);
  for (const text of ['nan', '-nan(ind)', '1.#QNAN']) assert.ok(Number.isNaN(parseNumber(text)));
  for (const text of ['', '0x10', '1 2', '12-100', '1,5', 'info'])
    assert.is(parseNumber(text), undefined, text);
});

test('a table reads the same however it was saved', () => {
  const forms = [
    'width,value\n1.5,1200.25\n2,-3\n',
    'Width;VALUE\r\n1,5;1200,25\r\n;\r\n2;-3\r\n',
    'sep=;\nwidth;value\n1,5;1.200,25\n2;−3',
    'Trial runs, March\n\nwidth (mm)\tvalue\n[mm]\t[kg]\n1,5\t1 200,25\n2\t-3\n',
    'Trial runs,,\n,width,value\n0,1.5,"1,200.25"\n1, "2", -3,\n',
    '# by hand\n  width   value\n  1.5   1200.25\n  2   -3\n',
    '```csv\nwidth,value\n-,-\n1.5,1200.25\n2,-3\n```',
    'value,width\n1200.25,1.5\nvalue,width\n-3,2\n',
  ];
  for (const form of forms) {
    const expected = [
      [1.5, 1200.25],
      [2, -3],
    ];
    assert.equal(numbersOf(form, ['width', 'value']), expected, form);
  }
  assert.equal(readTable('1 2\n3 4').columns, ['column1', 'column2']);
});

test('what could be misread is refused by line and value', () => {
  const read = (text) => () => numbersOf(text, ['a', 'b'], { name: 'old.csv' });
  assertRefuses(
    read('a;b\n\n1;1,234'),
    'invalid-file',
    /old\.csv, line 3: "1,234" under "b" could/,
  );
  assertRefuses(read('a,b\n"1\n",2\n3,x'), 'invalid-file', /line 4: "x" under "b" is not a number/);
  assertRefuses(read('a,b\n1,5,2\n1,2'), 'invalid-file', /line 2: it has 3 cells/);
  assertRefuses(read('a,b\n1,2\n1,"2\n3,4'), 'invalid-file', /line 3: a quote is not closed/);
  assertRefuses(read('a,b,b\n1,2,3'), 'invalid-file', /columns 2 and 3/);
  assert.equal(numbersOf('a;b\n0,5;1,234', ['b']), [[1.234]]);
  assert.equal(numbersOf('a;b\n1;1,234', ['b'], { decimal: '.' }), [[1234]]);
});

test('written text is never a formula, and numbers keep their bits', () => {
  const texts = ['=1+1', '@x', '-2+3', '+a', 'a;=1', 'say "a,b"'];
  const csv = writeCsv([['n', 'note'], ...texts.map((text) => [-1, text])]);
  assert.ok(csv.startsWith(`n,note\n-1,'=1+1\n-1,'@x\n-1,'-2+3\n-1,'+a\n-1,"a;=1"\n`), csv);
  const table = readTable(csv);
  assert.equal(
    table.rows.map((row) => table.text(row, 1)),
    texts,
  );
  const keepsBits = (a, b) => {
    const [[first, second]] = numbersOf(
      writeCsv([
        ['a', 'b'],
        [a, b],
      ]),
      ['a', 'b'],
    );
    return Object.is(first, a) && Object.is(second, b);
  };
  fc.assert(fc.property(fc.double(), fc.double(), keepsBits), { seed: 1 });
});

test.run();
