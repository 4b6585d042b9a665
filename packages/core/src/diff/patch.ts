import type { Repository, Snapshot } from '@holdfast/repository';
import { readFile, shortId, statFile } from '@holdfast/repository';
import { HoldfastError, textOf } from '@holdfast/system';
import { typeOf } from '../source/describe.js';
import { openSource, readFully } from '../source/open-source.js';
import { realPath } from '../source/sources.js';

const MAX_BYTES = 8 * 1024 * 1024;
/** Finding the shortest patch takes time by the square of its length. Past this, the whole text is shown as replaced. */
const MAX_EDITS = 3000;

/** A file in a snapshot, or without one, on this machine's disk. */
export interface PatchSide {
  snapshot?: Snapshot | undefined;
  path: string;
}

/** `patch` is in the unified format, and empty if nothing differs. It holds the files' own control characters. */
export type Patch = { kind: 'text'; patch: string } | { kind: 'binary' | 'too-large' };

function readDisk(path: string): Buffer | undefined {
  using file = openSource(realPath(path));
  if (typeOf(file.stat()) !== 'file')
    throw new HoldfastError('usage', `${path} is not a file.`, 'Only files have patches.');
  const bytes = Buffer.allocUnsafe(MAX_BYTES + 1);
  const length = readFully(file, bytes, 0);
  return length > MAX_BYTES ? undefined : bytes.subarray(0, length);
}

/** Nothing if it is too large. */
async function load(
  repository: Repository,
  side: PatchSide | undefined,
  signal?: AbortSignal,
): Promise<Buffer | undefined> {
  if (!side) return Buffer.alloc(0);
  if (!side.snapshot) return readDisk(side.path);
  const { type, size } = await statFile(repository, side.snapshot, side.path);
  if (type === 'file' && size > MAX_BYTES) return undefined;
  const pieces: Buffer[] = [];
  for await (const piece of readFile(repository, side.snapshot, side.path, { signal })) pieces.push(piece);
  return Buffer.concat(pieces);
}

/** A name that could pass for more lines of the patch is quoted, as GNU diff does. */
function label(side: PatchSide | undefined): string {
  if (!side) return '/dev/null';
  const octal = (char: string): string => `\\${char.charCodeAt(0).toString(8).padStart(3, '0')}`;
  const name = /[\0-\x1f]/.test(side.path) ? `"${side.path.replace(/[\0-\x1f"\\]/g, octal)}"` : side.path;
  return `${name}\t(${side.snapshot ? `snapshot ${shortId(side.snapshot.id)}` : 'on disk'})`;
}

function signed(sign: string, text: string): { count: number; lines: string[] } {
  const lines = text.split('\n').map((line) => sign + line);
  if (lines.at(-1) !== sign) return { count: lines.length, lines: [...lines, '\\ No newline at end of file'] };
  return { count: lines.length - 1, lines: lines.slice(0, -1) };
}

function replacement(before: string, after: string) {
  const [a, b] = [signed('-', before), signed('+', after)];
  return { oldStart: 1, oldLines: a.count, newStart: 1, newLines: b.count, lines: [...a.lines, ...b.lines] };
}

/** The lines that differ between two versions of a file. A side that is left out is a file that does not exist. */
export async function textPatch(
  repository: Repository,
  before: PatchSide | undefined,
  after: PatchSide | undefined,
  { signal }: { signal?: AbortSignal | undefined } = {},
): Promise<Patch> {
  const a = await load(repository, before, signal);
  const b = a && (await load(repository, after, signal));
  if (!a || !b) return { kind: 'too-large' };
  if (a.includes(0) || b.includes(0)) return { kind: 'binary' };
  if (a.equals(b)) return { kind: 'text', patch: '' };
  const { structuredPatch } = await import('diff');
  const [old, now] = [textOf(a), textOf(b)];
  const shortest = old && now && structuredPatch('', '', old, now, '', '', { context: 3, maxEditLength: MAX_EDITS });
  const range = (start: number, count: number): string => `${count === 0 ? start - 1 : start},${count}`;
  const hunks = (shortest ? shortest.hunks : [replacement(old, now)]).map(
    ({ oldStart, oldLines, newStart, newLines, lines }) =>
      `@@ -${range(oldStart, oldLines)} +${range(newStart, newLines)} @@\n${lines.join('\n')}\n`,
  );
  return { kind: 'text', patch: `--- ${label(before)}\n+++ ${label(after)}\n${hunks.join('')}` };
}
