// Every program of the manual and of examples/ runs on the built package, and prints what it claims.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { transformSync } from 'esbuild';
import { execaSync } from 'execa';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { copyCheckout } from '../support/checkout.js';
import { pages } from './pages.js';

const PATIENCE_MS = 500_000;

const root = copyCheckout('examples');
execaSync('npm', ['run', 'build:bundles'], { cwd: root });

/** Inside the package's folder, 'thalweg' resolves through its exports to what was built. */
function write(path, code) {
  const file = join(root, path);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, code);
  return file;
}

const blocks = pages.flatMap(({ path, blocks }) =>
  blocks
    .filter(({ language }) => language === 'js')
    .map(({ code, line }) => {
      const extension = /^\s*import /m.test(code) ? 'js' : 'cjs';
      const file = write(`blocks/${path}/${line}/program.${extension}`, code);
      return { name: `${path}:${line}`, code, file };
    }),
);

const examples = readdirSync('examples', { recursive: true })
  .filter((name) => name.endsWith('.ts'))
  .map((name) => {
    const code = readFileSync(`examples/${name}`, 'utf8');
    const compiled = transformSync(code, { loader: 'ts' }).code;
    const file = write(`examples/${name.replace(/ts$/, 'js')}`, compiled);
    return { name: `examples/${name}`, code, file };
  })
  .filter(({ name }) => dirname(name) === 'examples');

const programs = [...blocks, ...examples];
const runner = execaSync(
  process.execPath,
  ['test/manual/run-programs.js', ...programs.map(({ file }) => file)],
  { reject: false, timeout: PATIENCE_MS },
);

const claimsOf = (code) => [...code.matchAll(/\/\/ → (.*)$/gm)].map((match) => match[1]);

for (const { name, code, file } of programs) {
  test(name, () => {
    assert.ok(existsSync(`${file}.json`), `It did not end, or never began. ${runner.stderr}`);
    const { lines, error } = JSON.parse(readFileSync(`${file}.json`, 'utf8'));
    assert.not(error, error);
    const printed = lines.join('\n');
    assert.not.match(printed, /\b(NaN|undefined)\b/);
    for (const claim of claimsOf(code))
      assert.ok(lines.includes(claim), `It claims "${claim}", but prints:\n${printed}`);
  });
}

test("the README's programs say what they print", () => {
  const inReadme = blocks.filter(({ name }) => name.startsWith('README'));
  assert.ok(inReadme.length > 0);
  for (const { name, code } of inReadme) assert.ok(claimsOf(code).length > 0, name);
});

test.run();
