import { spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import type { Clock } from '@holdfast/system';
import { HoldfastError, reasonOf } from '@holdfast/system';

const KEPT_OUTPUT = 2000;
const KILL_AFTER_MILLISECONDS = 5000;
const DRAIN_MILLISECONDS = 200;
const LONGEST_TIMER = 2 ** 31 - 1;

export interface HookOptions {
  /** What messages call it. They never repeat the command, which could hold a secret. */
  label: string;
  cwd?: string;
  env: NodeJS.ProcessEnv;
  clock: Clock;
  timeoutMilliseconds?: number;
  signal?: AbortSignal;
  onOutput?: (text: string) => void;
}

/** Ends a shell together with whatever it started. */
function killTree(pid: number, signal: NodeJS.Signals): void {
  if (process.platform === 'win32') {
    spawn('taskkill', ['/pid', String(pid), '/t', '/f'], { stdio: 'ignore', windowsHide: true }).on('error', () => {});
    return;
  }
  try {
    process.kill(-pid, signal);
  } catch {
    // It has ended already.
  }
}

/** Runs one of a job's commands in the system's shell, and throws unless it succeeds. */
export async function runHook(command: string, options: HookOptions): Promise<void> {
  const { label, cwd, env, clock, timeoutMilliseconds, signal } = options;
  signal?.throwIfAborted();
  const detached = process.platform !== 'win32';
  const child = spawn(command, {
    shell: true,
    cwd,
    env,
    detached,
    stdio: ['ignore', 'pipe', 'pipe'],
    windowsHide: true,
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text: string) => {
      output = (output + text).slice(-KEPT_OUTPUT);
      options.onOutput?.(text);
    });
  }

  const cleanups: (() => void)[] = [];
  let stopped = false;
  const stop = (): void => {
    const { pid } = child;
    if (stopped || pid === undefined) return;
    stopped = true;
    killTree(pid, 'SIGTERM');
    cleanups.push(clock.after(KILL_AFTER_MILLISECONDS, () => killTree(pid, 'SIGKILL')));
  };
  signal?.addEventListener('abort', stop);
  cleanups.push(() => signal?.removeEventListener('abort', stop));
  if (timeoutMilliseconds) cleanups.push(clock.after(Math.min(timeoutMilliseconds, LONGEST_TIMER), stop));

  const failure = await new Promise<string | undefined>((settle) => {
    child.once('error', (error) => settle(`could not start (${reasonOf(error)})`));
    child.once('exit', (status, killer) => {
      const done = (): void => settle(status === 0 ? undefined : `failed (${killer ?? `status ${status}`})`);
      child.once('close', done);
      // A service that the command started may hold its output open for good.
      const timer = setTimeout(done, DRAIN_MILLISECONDS);
      cleanups.push(() => clearTimeout(timer));
    });
  });
  for (const cleanup of cleanups) cleanup();
  // Closing the pipes could kill such a service at its next write, so they only stop holding this process open.
  for (const stream of [child.stdout, child.stderr]) (stream as Partial<Socket>).unref?.();

  signal?.throwIfAborted();
  if (!failure && !stopped) return;
  const said = output.trim().split(/\r?\n/).slice(-3).join(' ');
  const message = `${label} ${stopped ? 'ran out of time' : failure}${said ? `: ${said}` : '.'}`;
  throw new HoldfastError('failed', message, 'Run that command yourself to see why, then run the job again.');
}
