// Where a study keeps things.
import { existsSync } from 'node:fs';
import { basename, dirname, extname, join, resolve } from 'node:path';

const ENDING = '.journal.jsonl';

export function isJournalPath(path: string): boolean {
  return path.endsWith('.jsonl');
}

/** `wing` for wing.yaml, and for wing.journal.jsonl. */
export function stemOf(path: string): string {
  return basename(path, path.endsWith(ENDING) ? ENDING : extname(path));
}

/** The journal beside a study file. A journal's own path is left as it is. */
export function journalPathOf(path: string): string {
  return resolve(isJournalPath(path) ? path : join(dirname(path), stemOf(path) + ENDING));
}

export function trialsFolderOf(journal: string): string {
  return join(dirname(journal), `${stemOf(journal)}.trials`);
}

/** The first of wing.1.journal.jsonl, wing.2.journal.jsonl, … that is not taken. */
export function freeArchivePath(journal: string): string {
  for (let number = 1; ; number++) {
    const path = join(dirname(journal), `${stemOf(journal)}.${number}${ENDING}`);
    if (!existsSync(path) && !existsSync(trialsFolderOf(path))) return path;
  }
}
