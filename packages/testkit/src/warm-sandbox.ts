import { type ChildProcess, fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import type { Socket } from 'node:net';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { type CliOptions, type CliResult, CliSandbox, cliResult, PROGRAM } from './cli.js';
import { sweepSize } from './sweeps.js';
import { tempFolder } from './temp-folder.js';

const beside = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

/** Variables under which the processes of one test derive each key only once between them. */
export const derivingOnce = (): NodeJS.ProcessEnv => ({
  NODE_OPTIONS: `--require ${JSON.stringify(beside('remembered-scrypt.cjs'))}`,
  HOLDFAST_TEST_DERIVED: tempFolder(),
});

/** Variables that Node or the program reads only once. */
const READ_AT_START = /^(NODE_|UV_|LC_|LANG|npm_|INIT_CWD$|TZ$|HOLDFAST_PORTABLE_IO$)/;
/** These lower the priority of the process for good. */
const LASTING_FLAGS = ['--scheduled', '--due'];

let warm: { child: ChildProcess; startedWith: string } | undefined;
let queue: Promise<unknown> = Promise.resolve();

function warmProcess(env: NodeJS.ProcessEnv): ChildProcess {
  const early = Object.entries(env).filter(([name]) => READ_AT_START.test(name));
  const startedWith = JSON.stringify(early);
  if (warm?.startedWith === startedWith && warm.child.connected && !warm.child.killed) return warm.child;
  warm?.child.kill('SIGKILL');
  const child = fork(beside('warm-process.mjs'), { env, cwd: '/', execArgv: [], silent: true });
  child.stdin!.end();
  // It ends with this process, and never keeps it alive.
  for (const handle of [child, child.channel!, child.stdout as Socket, child.stderr as Socket]) handle.unref();
  warm = { child, startedWith };
  return child;
}

/** What a stream says before the mark, and the exit code that follows the mark. There is none if the stream ends first. */
function readUntil(stream: NodeJS.ReadableStream, mark: string): Promise<{ bytes: Buffer; code?: number }> {
  return new Promise((resolve) => {
    const pieces: Buffer[] = [];
    let tail = '';
    const finish = (cut: number, code?: number): void => {
      stream.off('data', take).off('close', closed);
      const bytes = Buffer.concat(pieces);
      resolve({ bytes: bytes.subarray(0, bytes.length - cut), code });
    };
    const closed = (): void => finish(0);
    const take = (piece: Buffer): void => {
      pieces.push(piece);
      tail = (tail + piece.subarray(-64).toString('latin1')).slice(-64);
      const found = new RegExp(`${mark}(\\d+)\n$`).exec(tail);
      if (found) finish(found[0].length, Number(found[1]));
    };
    stream.on('data', take).on('close', closed);
  });
}

/**
 * A `CliSandbox` whose `run` and `ok` give their commands, one at a time, to a process that has the built program loaded
 * already. It is for tests of what commands do and print. A command still gets a process of its own from `start`, with a
 * prefix, input or NODE_OPTIONS, and always in `.ci/run`.
 */
export class WarmSandbox extends CliSandbox {
  override run(args: string[], options: CliOptions = {}): Promise<CliResult> {
    const { prefix, input, program = PROGRAM, cwd = this.root } = options;
    const env = { ...this.env, ...options.env };
    const needsOwn =
      prefix || input !== undefined || env.NODE_OPTIONS || args.some((word) => LASTING_FLAGS.includes(word));
    if (needsOwn || sweepSize(process.platform !== 'linux', true)) return super.run(args, options);

    let busy: ChildProcess | undefined;
    let isOver = false;
    onTestFinished(() => {
      isOver = true;
      busy?.kill('SIGKILL');
    });
    const result = queue.then(async () => {
      if (isOver) throw new Error('The test ended before this command began.');
      const child = warmProcess(env);
      const mark = randomUUID();
      busy = child;
      child.send({ program, args, env, cwd, mark });
      const [out, err] = await Promise.all([readUntil(child.stdout!, mark), readUntil(child.stderr!, mark)]);
      if (out.code === undefined && child.exitCode === null && child.signalCode === null)
        await new Promise((ended) => child.once('exit', ended));
      busy = undefined;
      return cliResult(out.code ?? child.exitCode, child.signalCode, out.bytes, err.bytes);
    });
    queue = result.catch(() => {});
    return result;
  }
}
