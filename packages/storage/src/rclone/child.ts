import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { deferred } from '../deferred.js';
import type { RcloneAddress } from './address.js';

export interface RcloneSettings extends RcloneAddress {
  /** A shell command that takes the place of `rclone serve restic --stdio TARGET`. */
  command: string | undefined;
  env: NodeJS.ProcessEnv;
}

export interface Ending {
  code: number | null;
  /** Why it never started. */
  error?: NodeJS.ErrnoException;
  /** Whether an rclone on another machine could still be running, unaware that the line is gone. */
  mayLinger: boolean;
}

const KEPT_LINES = 200;
const SSH_LOST_ITS_LINE = 255;
/** Our own secrets, and the settings with which rclone would store nothing, talk over the protocol or log elsewhere. */
const WITHHELD = /^(HOLDFAST_.*PASS(WORD|PHRASE)|RCLONE_(DRY_RUN|INTERACTIVE|PROGRESS|LOG_FILE|SYSLOG|USE_JSON_LOG))$/i;

function start({ command, target, env }: RcloneSettings): ChildProcessWithoutNullStreams {
  const options = {
    env: {
      ...(env.HOLDFAST_STALL_SECONDS && { RCLONE_TIMEOUT: `${Number(env.HOLDFAST_STALL_SECONDS)}s` }),
      ...Object.fromEntries(Object.entries(env).filter(([name]) => !WITHHELD.test(name))),
      // It would read the answer from the protocol's stream.
      RCLONE_ASK_PASSWORD: 'false',
    },
    // Out of the terminal's reach: after Ctrl-C, rclone is still needed to give up the lease.
    detached: process.platform !== 'win32',
    windowsHide: true,
  };
  if (command) return spawn(command, { ...options, shell: true });
  // Its cache would go on answering for objects that another machine has since finished or removed.
  return spawn('rclone', ['serve', 'restic', '--stdio', '--cache-objects=false', '--', target], options);
}

/** One run of rclone. It never keeps this process alive, and ends by itself when its input closes. */
export class RcloneChild {
  readonly process: ChildProcessWithoutNullStreams;
  readonly ended: Promise<Ending>;
  /** Whether the command may only lead to an rclone that runs elsewhere. */
  readonly mayBeRelay: boolean;
  /** How many lines it has logged. */
  logged = 0;
  readonly #lines: string[] = [];
  #killed = false;
  #over = false;

  constructor(settings: RcloneSettings) {
    const { command = 'rclone' } = settings;
    this.mayBeRelay = !/^\s*(exec )?["']?(\S*[\\/])?rclone(\.exe)?["']?(\s|$)/i.test(command);
    this.process = start(settings);
    const { stdin, stdout, stderr } = this.process;
    this.process.unref();
    for (const pipe of [stdin, stdout, stderr]) (pipe as Socket).unref().on('error', () => {});
    createInterface({ input: stderr }).on('line', (line) => {
      this.logged++;
      if (this.#lines.push(line) > KEPT_LINES) this.#lines.shift();
    });

    const { promise, resolve } = deferred<Ending>();
    const kill = () => this.#kill();
    process.once('exit', kill);
    this.ended = promise.finally(() => {
      this.#over = true;
      process.off('exit', kill);
    });
    this.process.on('error', (error) => resolve({ code: null, error, mayLinger: false }));
    this.process.on('exit', (code) => {
      const lostTouch = this.#killed || code === SSH_LOST_ITS_LINE || (code === null && /\bssh\b/.test(command));
      const end = () => resolve({ code, mayLinger: this.mayBeRelay && lostTouch });
      // What a shell started goes with it.
      kill();
      // Its last words are still in the pipe, which a program that went its own way could hold open for good.
      const impatience = setTimeout(end, 1000);
      this.process.on('close', () => {
        clearTimeout(impatience);
        end();
      });
    });
  }

  /** What it has logged since `logged` was `mark`. */
  linesSince(mark: number): string[] {
    return this.#lines.slice(Math.max(0, this.#lines.length - (this.logged - mark)));
  }

  /** Asks it to end, and kills it if it has not within some milliseconds. */
  stop(grace: number): Promise<Ending> {
    this.process.ref();
    this.process.stdin.end();
    const timer = setTimeout(() => this.#kill(), grace);
    return this.ended.finally(() => clearTimeout(timer));
  }

  #kill(): void {
    if (this.#over || this.process.pid === undefined) return;
    this.#killed = true;
    try {
      if (process.platform === 'win32') this.process.kill();
      else process.kill(-this.process.pid, 'SIGKILL');
    } catch {
      // Nothing was left of it.
    }
  }
}
