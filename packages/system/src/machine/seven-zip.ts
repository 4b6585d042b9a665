import { spawn } from 'node:child_process';
import { accessSync, constants } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import type { Readable } from 'node:stream';
import { HoldfastError } from '../error.js';
import { isWindows } from '../paths/tree-path.js';

const KEPT_ERRORS = 4096;

/** The installed 7-Zip. Its Windows installer does not put it on the PATH. */
export function findSevenZip(): string {
  const { PATH = '', ProgramFiles, ProgramW6432 } = process.env;
  const installed = [ProgramW6432, ProgramFiles].flatMap((folder) => (folder ? [join(folder, '7-Zip')] : []));
  for (const name of ['7zz', '7z', '7za']) {
    for (const folder of [...PATH.split(delimiter).filter(isAbsolute), ...installed]) {
      const program = join(folder, isWindows ? `${name}.exe` : name);
      try {
        accessSync(program, constants.X_OK);
        return program;
      } catch {
        // Not here.
      }
    }
  }
  const hint = 'Install it so that 7zz, 7z or 7za is on the PATH. The Debian and Ubuntu package is 7zip.';
  throw new HoldfastError('failed', '7-Zip is not installed.', hint);
}

export function checkSevenZipPassword(password: string): void {
  if (password === '' || /[\0\r\n]/.test(password))
    throw new HoldfastError('usage', '7-Zip cannot take an empty password, or one with a line break.', 'Give another.');
}

export interface SevenZipOptions {
  password: string;
  cwd?: string;
  signal?: AbortSignal | undefined;
}

export interface SevenZipRun extends AsyncDisposable {
  /** It must be read to its end before `complaint` settles. */
  output: Readable;
  /** What 7-Zip said, if it did not succeed. */
  complaint(): Promise<string | undefined>;
}

/** Runs 7-Zip, and answers its prompts for the password on its standard input, where no other user can see it. */
export function runSevenZip([command, ...args]: string[], { password, cwd, signal }: SevenZipOptions): SevenZipRun {
  checkSevenZipPassword(password);
  const locale = process.platform === 'darwin' ? 'en_US.UTF-8' : 'C.UTF-8';
  const { HOLDFAST_PASSWORD: _, HOLDFAST_ARCHIVE_PASSWORD: __, ...env } = process.env;
  const child = spawn(findSevenZip(), [command!, '-t7z', '-sccUTF-8', '-spd', ...args], {
    cwd,
    signal,
    killSignal: 'SIGKILL',
    env: { ...env, LC_ALL: locale, TZ: 'UTC' },
    // p7zip would ask the terminal, if it had one.
    detached: !isWindows,
    windowsHide: true,
  });
  // Some versions ask twice.
  child.stdin.on('error', () => {}).end(`${password}\n${password}\n`);
  let errors = '';
  child.stderr.setEncoding('utf8').on('data', (text: string) => {
    errors = (errors + text).slice(-KEPT_ERRORS);
  });
  child.on('error', (error) => {
    errors += error.message;
  });
  const closed = new Promise<number | null>((resolve) => child.on('close', resolve));
  return {
    output: child.stdout,
    async complaint() {
      const status = await closed;
      signal?.throwIfAborted();
      if (status === 0) return undefined;
      const lines = errors.split('\n').map((line) => line.trim());
      return lines.filter(Boolean).slice(-4).join(' ') || `it ended with status ${status ?? child.signalCode}`;
    },
    async [Symbol.asyncDispose]() {
      child.kill('SIGKILL');
      child.stdout.destroy();
      await closed;
    },
  };
}
