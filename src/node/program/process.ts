// Runs one program, and sees that nothing of it outlives its trial.
import { type ChildProcess, spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { codeOf } from '../files.js';
import { groupsUnder } from './descendants.js';

/** How long a program has between being asked to end and being killed. */
const GRACE_MS = 2000;
/** How long its children may keep its output open after it has ended. */
const LINGER_MS = 1000;
const HAS_GROUPS = process.platform !== 'win32';

export interface Launch {
  readonly command: readonly string[];
  readonly cwd: string;
  readonly env: Readonly<Record<string, string | undefined>>;
  /** An open file. */
  readonly stdin: number | undefined;
  readonly timeout: number | undefined;
  readonly signal: AbortSignal;
  onOutput(chunk: Buffer, stream: 'stdout' | 'stderr'): void;
}

export interface Exit {
  readonly code?: number;
  readonly signal?: string;
  /** Why it was ended, if it did not end by itself. */
  readonly endedBy?: 'timeout' | 'abort';
  /** The system's error, if the program could not be started. */
  readonly notStarted?: string;
}

/** The process groups that are running, and a shell that kills them if this process is killed. */
const groups = new Set<number>();
let reaper: ChildProcess | undefined;

function updateReaper(): void {
  if (!HAS_GROUPS) return;
  if (!reaper) {
    const script = 'while read -r line; do groups=$line; done; kill -KILL $groups';
    reaper = spawn('/bin/sh', ['-c', script], {
      detached: true,
      cwd: '/',
      env: {},
      stdio: ['pipe', 'ignore', 'ignore'],
    });
    reaper.on('error', () => {}).unref();
    (reaper.stdin as Socket | null)?.on('error', () => {}).unref();
  }
  reaper.stdin?.write(`${[...groups].map((pid) => -pid).join(' ')}\n`);
}

function signalTree(pid: number, signal: NodeJS.Signals): void {
  if (!HAS_GROUPS) {
    spawn('taskkill', ['/pid', String(pid), '/t', '/f'], { stdio: 'ignore' }).on('error', () => {});
    return;
  }
  try {
    process.kill(-pid, signal);
  } catch {
    // The whole group has already ended.
  }
}

export async function runProcess(launch: Launch): Promise<Exit> {
  // execa is an ES module, which CommonJS can load only in this way.
  const { execa } = await import('execa');
  const { command, cwd, env, stdin = 'ignore', timeout, signal } = launch;
  signal.throwIfAborted();
  // The reaper must be there before the program is.
  if (!reaper) updateReaper();
  const child = execa(command[0], command.slice(1), {
    cwd,
    env,
    stdin: stdin as 'ignore',
    detached: HAS_GROUPS,
    encoding: 'buffer',
    buffer: false,
    reject: false,
  });
  const { pid } = child;
  if (pid === undefined) return { notStarted: codeOf(await child) ?? 'an unknown error' };
  const own = new Set<number>();
  const adopt = (found: readonly number[]): void => {
    for (const group of found) [own, groups].forEach((set) => set.add(group));
    updateReaper();
  };
  const signalAll = (name: NodeJS.Signals): void => own.forEach((group) => signalTree(group, name));
  adopt([pid]);

  const timers: NodeJS.Timeout[] = [];
  const after = (delay: number, action: () => void): unknown =>
    timers.push(setTimeout(action, delay));
  let endedBy: Exit['endedBy'];
  const end = (reason: Exit['endedBy']): void => {
    if (child.exitCode === null && child.signalCode === null) endedBy ??= reason;
    adopt(groupsUnder(pid));
    signalAll('SIGTERM');
    after(GRACE_MS, () => signalAll('SIGKILL'));
  };
  const onAbort = (): void => end('abort');
  signal.addEventListener('abort', onAbort);
  if (timeout !== undefined) after(1000 * timeout, () => end('timeout'));
  for (const stream of ['stdout', 'stderr'] as const)
    child[stream].on('data', (chunk: Buffer) => launch.onOutput(chunk, stream));
  child.once('exit', () => {
    after(LINGER_MS, () => {
      signalAll('SIGKILL');
      // A daemon has left the group, and may hold the pipes for ever.
      after(LINGER_MS, () => [child.stdout, child.stderr].forEach((stream) => stream.destroy()));
    });
  });

  await child;
  timers.forEach(clearTimeout);
  signal.removeEventListener('abort', onAbort);
  if (HAS_GROUPS) signalAll('SIGKILL');
  for (const group of own) groups.delete(group);
  updateReaper();
  return { code: child.exitCode ?? undefined, signal: child.signalCode ?? undefined, endedBy };
}
