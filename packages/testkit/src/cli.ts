import { type ChildProcess, spawn } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { PASSWORD, Sandbox } from './sandbox.js';

export const PROGRAM = fileURLToPath(new URL('../../../dist/holdfast.js', import.meta.url));

export interface CliOptions {
  env?: NodeJS.ProcessEnv;
  cwd?: string;
  input?: string | Buffer;
  /** Words to put before `node`, such as a command that drops privileges. */
  prefix?: string[];
  program?: string;
}

export interface CliResult {
  code: number | null;
  signal: NodeJS.Signals | null;
  stdout: string;
  stderr: string;
  bytes: Buffer;
  /** Standard output, parsed. */
  readonly json: ReturnType<typeof JSON.parse>;
}

export function cliResult(code: number | null, signal: NodeJS.Signals | null, bytes: Buffer, said: Buffer): CliResult {
  const result = { code, signal, bytes, stdout: bytes.toString(), stderr: said.toString() };
  return Object.defineProperty(result, 'json', { get: () => JSON.parse(result.stdout) }) as CliResult;
}

/** A sandbox that also runs the built program, with its own home, repository and password. */
export class CliSandbox extends Sandbox {
  readonly env: NodeJS.ProcessEnv;

  constructor() {
    super();
    const home = join(this.root, 'user');
    mkdirSync(home);
    this.env = {
      PATH: process.env.PATH,
      HOME: home,
      HOLDFAST_HOME: this.home,
      HOLDFAST_REPO: this.location,
      HOLDFAST_PASSWORD: PASSWORD,
      HOLDFAST_NO_DESKTOP: '1',
      AWS_EC2_METADATA_DISABLED: 'true',
      AWS_ENDPOINT_URL: 'http://127.0.0.1:1',
    };
  }

  start(args: string[], options: CliOptions = {}): { child: ChildProcess; done: Promise<CliResult> } {
    const [command, ...rest] = [...(options.prefix ?? []), process.execPath, options.program ?? PROGRAM, ...args];
    const child = spawn(command!, rest, { cwd: options.cwd ?? this.root, env: { ...this.env, ...options.env } });
    onTestFinished(() => void child.kill('SIGKILL'));
    const out: Buffer[] = [];
    const err: Buffer[] = [];
    child.stdout.on('data', (piece: Buffer) => out.push(piece));
    child.stderr.on('data', (piece: Buffer) => err.push(piece));
    child.stdin.on('error', () => {}).end(options.input);
    const done = new Promise<CliResult>((resolve, reject) => {
      child.on('error', reject);
      child.on('close', (code, signal) => resolve(cliResult(code, signal, Buffer.concat(out), Buffer.concat(err))));
    });
    return { child, done };
  }

  run(args: string[], options?: CliOptions): Promise<CliResult> {
    return this.start(args, options).done;
  }

  /** Runs a command that must exit 0. */
  async ok(args: string[], options?: CliOptions): Promise<CliResult> {
    const result = await this.run(args, options);
    if (result.code !== 0)
      throw new Error(`holdfast ${args.join(' ')} exited ${result.code}: ${result.stderr}${result.stdout}`);
    return result;
  }
}

/** A prefix under which permissions bind. For root, that is a user namespace in which it is an ordinary user. */
export const AS_ORDINARY_USER =
  process.getuid?.() === 0 ? ['unshare', '--user', '--map-user=1000', '--map-group=1000'] : [];
