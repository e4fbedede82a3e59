// Finds the journal that a user means.
import { parseJournal } from '../../engine/journal.js';
import { Run } from '../../engine/run.js';
import { invalidFile } from '../../formats/text.js';
import { displayPath, statOf } from '../files.js';
import { isJournalPath } from '../journal/paths.js';
import { Snapshot } from '../journal/snapshot.js';
import { journalOf, type JournalOptions } from '../options.js';
import { loadStudy } from './load.js';

/** `source` is a study file or a journal. A study that has not been started has no evaluations. */
export function snapshotOf(source: string, options: JournalOptions): Snapshot {
  const path = journalOf({ path: source }, options);
  const snapshot = Snapshot.read(path);
  if (snapshot) return snapshot;
  if (isJournalPath(source) || (options.journal !== undefined && !statOf(path)))
    throw invalidFile(displayPath(path), 'there is no journal there. Check the path.');
  return new Snapshot(path, parseJournal(new Run(loadStudy(source).settings).save()));
}
