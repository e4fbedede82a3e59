// Every program of the manual and of examples/ runs, and prints what it claims. The packaging test
// calls this, so that the two share one build.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { transformSync } from 'esbuild';
import { execaSync } from 'execa';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { pages } from './pages.js';

const PATIENCE_MS = 500_000;

const claimsOf = (code) => [...code.matchAll(/\/\/ → (.*)$/gm)].map((match) => match[1]);

function write(file, code) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, code);
  return file;
}

function writeBlocks(project) {
  return pages.flatMap(({ path, blocks }) =>
    blocks
      .filter(({ language }) => language === 'js')
      .map(({ code, line }) => {
        const extension = /^\s*import /m.test(code) ? 'js' : 'cjs';
        const file = write(join(project, `${path}/${line}/program.${extension}`), code);
        return { name: `${path}:${line}`, code, file };
      }),
  );
}

function writeExamples(project) {
  cpSync('examples', join(project, 'examples'), { recursive: true });
  return readdirSync('examples', { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => {
      const code = readFileSync(`examples/${name}`, 'utf8');
      const compiled = transformSync(code, { loader: 'ts' }).code;
      const file = write(join(project, 'examples', name.replace(/ts$/, 'js')), compiled);
      return { name: `examples/${name}`, code, file };
    })
    .filter(({ name }) => dirname(name) === 'examples');
}

/** Adds a test for each program. `project` is a folder of ES modules with the package installed. */
export function testPrograms(project) {
  const programs = [...writeBlocks(project), ...writeExamples(project)];
  const { stderr } = execaSync(
    process.execPath,
    ['test/manual/run-programs.js', ...programs.map(({ file }) => file)],
    { reject: false, timeout: PATIENCE_MS },
  );
  for (const { name, code, file } of programs) {
    test(name, () => {
      assert.ok(existsSync(`${file}.json`), `It did not end, or never began. ${stderr}`);
      const { lines, error } = JSON.parse(readFileSync(`${file}.json`, 'utf8'));
      assert.not(error, error);
      const printed = lines.join('\n');
      assert.not.match(printed, /\b(NaN|undefined)\b/);
      for (const claim of claimsOf(code))
        assert.ok(lines.includes(claim), `It claims "${claim}", but prints:\n${printed}`);
    });
  }
  test("the README's programs say what they print", () => {
    const inReadme = programs.filter(({ name }) => name.startsWith('README'));
    assert.ok(inReadme.length > 0);
    for (const { name, code } of inReadme) assert.ok(claimsOf(code).length > 0, name);
  });
}
