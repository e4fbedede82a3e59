import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { pages, proseOf } from './pages.js';

const anchorsOf = (path) =>
  [...proseOf(path).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

const links = pages.flatMap(({ path, prose }) =>
  [...prose.replace(/`[^`\n]*`/g, '').matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].map(
    ([, file, anchor]) => ({ path, target: file ? join(dirname(path), file) : path, anchor }),
  ),
);

test('every link in the manual leads to a file, and to a heading in it', () => {
  const isBroken = ({ target, anchor }) =>
    !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
  assert.equal(links.filter(isBroken), []);
});

test('some other page links to every page', () => {
  const isOrphan = (page) => !links.some(({ path, target }) => target === page && path !== page);
  assert.equal(
    pages
      .slice(1)
      .map(({ path }) => path)
      .filter(isOrphan),
    [],
  );
});

test.run();
