import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { JobRecord } from '@holdfast/repository';
import { attempt } from '@holdfast/system';
import { createPrivateFile } from './private-file.js';

const HEADER = `# The jobs that made the recovered snapshots. Holdfast does not read this file by itself.
# Check every line, add what was left out, and put back the password, key, list and exclude files that it names.
# Then save it as holdfast.toml in the config folder, and run \`holdfast schedule install\`.
`;

/** Jobs from different files may share a name, and a Backutil job's may be one that `holdfast.toml` refuses. */
function freeName(wanted: string, used: Set<string>): string {
  const plain = wanted.replace(/[^\p{L}\p{M}\p{N}_.-]+/gu, '-').replace(/^[^\p{L}\p{N}]+/u, '') || 'job';
  const stem = Buffer.byteLength(plain) > 64 ? [...plain].slice(0, 14).join('') : plain;
  let name = stem;
  for (let number = 2; used.has(name); number++) name = `${stem}-${number}`;
  used.add(name);
  return name;
}

function holds(path: string, text: string): boolean {
  return attempt(() => readFileSync(path, 'utf8') === text) ?? false;
}

/** Writes jobs to a private file that no command looks for, never replacing one, and gives its path. */
export async function writeRecoveredJobs(folder: string, jobs: readonly JobRecord[]): Promise<string> {
  const { stringify } = await import('smol-toml');
  const used = new Set<string>();
  const sections = jobs.map(({ name: wanted, settings, leftOut }) => {
    const name = freeName(wanted, used);
    const comments = leftOut.map((what) => `# Left out: ${what.replace(/\p{Cc}/gu, ' ')}.\n`).join('');
    return `${comments}${stringify({ jobs: { [name]: { ...(name !== wanted && { name: wanted }), ...settings } } }).trim()}\n`;
  });
  const text = [HEADER, ...sections].join('\n');
  for (let number = 1; ; number++) {
    const path = join(resolve(folder), `holdfast-recovered${number > 1 ? `-${number}` : ''}.toml`);
    if (createPrivateFile(path, text) || holds(path, text)) return path;
  }
}
