// Runs one program, and sees that nothing of it outlives its trial.
import { spawn } from 'node:child_process';
import { codeOf } from '../files.js';
import { groupsUnder } from './descendants.js';
import { HAS_GROUPS, type Watch, watchProgram } from './reaper.js';

/** How long a program has between being asked to end and being killed. */
const GRACE_MS = 2000;
/** How long its children may keep its output open after it has ended. */
const LINGER_MS = 1000;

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

export function runProcess(launch: Launch): Promise<Exit> {
  const watch = watchProgram();
  return runWatched(launch, watch).finally(watch.release);
}

async function runWatched(launch: Launch, watch: Watch): Promise<Exit> {
  // execa is an ES module, which CommonJS can load only in this way.
  const { execa } = await import('execa');
  const { command, cwd, env, stdin = 'ignore', timeout, signal } = launch;
  signal.throwIfAborted();
  const child = execa(command[0], command.slice(1), {
    cwd,
    env: { ...env, ...watch.environment },
    stdin: stdin as 'ignore',
    detached: HAS_GROUPS,
    encoding: 'buffer',
    buffer: false,
    reject: false,
  });
  const { pid } = child;
  if (pid === undefined) return { notStarted: codeOf(await child) ?? 'an unknown error' };
  watch.adopt([pid]);
  const signalAll = (name: NodeJS.Signals): void =>
    watch.groups.forEach((group) => signalTree(group, name));

  const timers: NodeJS.Timeout[] = [];
  const after = (delay: number, action: () => void): unknown =>
    timers.push(setTimeout(action, delay));
  let endedBy: Exit['endedBy'];
  const end = (reason: Exit['endedBy']): void => {
    if (child.exitCode === null && child.signalCode === null) endedBy ??= reason;
    watch.adopt(groupsUnder(pid));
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
  return { code: child.exitCode ?? undefined, signal: child.signalCode ?? undefined, endedBy };
}
