// A shell that outlives this process, to kill the programs that are running if this process is killed.
//
// A program runs before its process id is known here, and its children may leave its group. So each
// also inherits a mark in its environment, which the shell learns beforehand and looks for in /proc.
import { type ChildProcess, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import type { Socket } from 'node:net';

export const HAS_GROUPS = process.platform !== 'win32';
const MARK_VARIABLE = 'THALWEG_PROCESS_MARK';

/** Each line of input replaces the last: `mark|mark -group -group`. Input ends when this process does. */
const SCRIPT = `
while read -r first rest; do marks=$first groups=$rest; done
test -n "$marks" || exit
kill -KILL $groups
cd /proc || exit
for file in $(grep -lE "${MARK_VARIABLE}=($marks)" [0-9]*/environ); do
  kill -KILL "-\${file%/*}" "\${file%/*}"
done`;

export interface Watch {
  /** To be added to the program's environment. */
  readonly environment: Readonly<Record<string, string>>;
  readonly groups: ReadonlySet<number>;
  adopt(groups: readonly number[]): void;
  release(): void;
}

const groupsByMark = new Map<string, Set<number>>();
let reaper: ChildProcess | undefined;

/** Call this before the program is started. */
export function watchProgram(): Watch {
  const mark = randomBytes(8).toString('hex');
  const groups = new Set<number>();
  groupsByMark.set(mark, groups);
  tellReaper();
  return {
    environment: { [MARK_VARIABLE]: mark },
    groups,
    adopt(found) {
      for (const group of found) groups.add(group);
      tellReaper();
    },
    release() {
      groupsByMark.delete(mark);
      tellReaper();
    },
  };
}

function tellReaper(): void {
  if (!HAS_GROUPS) return;
  reaper ??= startReaper();
  const marks = [...groupsByMark.keys()].join('|');
  const groups = [...groupsByMark.values()].flatMap((own) => [...own].map((group) => -group));
  reaper.stdin?.write(`${marks} ${groups.join(' ')}\n`);
}

function startReaper(): ChildProcess {
  const shell = spawn('/bin/sh', ['-c', SCRIPT], {
    detached: true,
    cwd: '/',
    env: {},
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  shell.on('error', () => {}).unref();
  (shell.stdin as Socket | null)?.on('error', () => {}).unref();
  return shell;
}
