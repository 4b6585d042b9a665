import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const MiB = 1024 * 1024;

/** Runs a command that must succeed, and gives what it printed. */
export function exec([command, ...args], { env, cwd } = {}) {
  const all = { ...process.env, AWS_EC2_METADATA_DISABLED: 'true', ...env };
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    cwd,
    env: all,
    encoding: 'utf8',
    maxBuffer: 1024 * MiB,
  });
  if (status !== 0)
    throw new Error(
      `${command} ${args.join(' ')}: ${error?.message ?? `exit ${status}`}\n${stderr}${stdout?.slice(0, 2000)}`,
    );
  return stdout;
}

/** Wall time and peak resident memory of one command, which starts with nothing waiting to be written. */
export function timed(command, options) {
  const folder = mkdtempSync(join(tmpdir(), 'holdfast-time-'));
  try {
    exec(['sync']);
    const started = performance.now();
    const output = exec(['/usr/bin/time', '-f', '%M', '-o', join(folder, 'peak'), ...command], options);
    const seconds = (performance.now() - started) / 1000;
    return { seconds, megabytes: (Number(readFileSync(join(folder, 'peak'), 'utf8')) * 1024) / 1e6, output };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const bytesUnder = (path) =>
  exec(['find', path, '-type', 'f', '-printf', '%s\n'])
    .split('\n')
    .reduce((sum, size) => sum + Number(size), 0);

/** Reads a file or a tree into the page cache. */
export const warm = (path) => exec(['sh', '-c', 'tar cPf - "$1" | wc -c', 'sh', path]);

export const remove = (...paths) => exec(['rm', '-rf', ...paths]);

/** Throws unless two trees have the same content, modes and times, the last to the microsecond. */
export function assertSame(expected, actual) {
  exec(['diff', '-r', '--no-dereference', expected, actual]);
  const listing = (cwd) =>
    exec(['find', '.', '-printf', '%p %y %m %T@\n'], { cwd })
      .replace(/\d{4}$/gm, '')
      .split('\n')
      .sort()
      .join('\n');
  if (listing(expected) !== listing(actual)) throw new Error(`${actual} has other modes or times than ${expected}.`);
}

/** Collects runs by row and contender. */
export class Runs {
  #runs = new Map();

  add(row, who, { seconds, megabytes }) {
    this.#runs.set(`${row}\n${who}`, [...(this.#runs.get(`${row}\n${who}`) ?? []), { seconds, megabytes }]);
    console.error(`  ${row}, ${who}: ${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB`);
  }

  rows() {
    return [...new Set([...this.#runs.keys()].map((key) => key.split('\n')[0]))];
  }

  /** The median, or NaN for one who did not take part. */
  seconds(row, who) {
    return median((this.#runs.get(`${row}\n${who}`) ?? []).map(({ seconds }) => seconds));
  }

  /** The highest of all runs. */
  peak(row, who) {
    return `${Math.max(...this.#runs.get(`${row}\n${who}`).map(({ megabytes }) => megabytes)).toFixed(0)} MB`;
  }

  /** The median time with the peak memory. */
  cell(row, who) {
    return this.#runs.has(`${row}\n${who}`) ? `${this.seconds(row, who).toFixed(2)} s, ${this.peak(row, who)}` : '';
  }
}

export const atLeast = (ratio, target) => [
  `${ratio.toFixed(2)}x`,
  `at least ${target}x${ratio >= target ? '' : ', missed'}`,
];
export const atMost = (ratio, target) => [
  `${ratio.toFixed(2)}x`,
  `at most ${target}x${ratio <= target ? '' : ', missed'}`,
];
export const mebibytes = (bytes) => `${(bytes / MiB).toFixed(1)} MiB`;

export function printTable(headings, rows) {
  console.log(`\n${[headings, headings.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n')}`);
}
