import { buffer } from 'node:stream/consumers';
import type { ImportTable } from '@holdfast/catalog';
import type { ChunkWriter, PackUploader } from '@holdfast/repository';
import { blankEntry, type Entry, encodeEntry, MIN_CHUNK } from '@holdfast/repository';
import type { Progress, SevenZipOptions, Warning } from '@holdfast/system';
import { childPath } from '@holdfast/system';
import { type OldArchive, STAMP } from './archives.js';
import { type Listed, listMembers, MemberReader } from './seven-zip-reader.js';

const MAX_DEPTH = 1000;

export interface Intake extends SevenZipOptions {
  table: ImportTable<Listed>;
  data: ChunkWriter;
  uploader: PackUploader;
  progress: Required<Omit<Progress, 'phase'>>;
  warn(warning: Warning): void;
}

/** The names that lead to a member in the snapshot, or why it has no place there. */
function placeOf({ path, kind }: Listed): string[] | string {
  const [top = '', ...names] = path.split(/[\\/]/);
  if (top === '' || [top, ...names].some((name) => /^\.{0,2}$|\0/.test(name)))
    return 'its name would lead out of its folder';
  if (!STAMP.test(top) || (names.length === 0 && kind !== 'folder')) return "it is not in the archive's dated folder";
  if (kind === 'other') return 'Backutil stores only files and folders';
  if (names.length > MAX_DEPTH) return `it lies more than ${MAX_DEPTH} folders deep`;
  const isDrive = /^[a-z]:?$/i.test(names[0] ?? '') && (kind === 'folder' || names.length > 1);
  return isDrive ? [names[0]![0]!.toUpperCase(), ...names.slice(1)] : names;
}

function entryFor(name: string, type: 'file' | 'dir', [mtime, mtimeNanos]: [number, number]): Entry {
  return { ...blankEntry(name, type), mode: type === 'dir' ? 0o755 : 0o644, mtime, mtimeNanos };
}

/** Makes sure of the folders on the way, and gives the last. Nothing if the name or the way is taken by a file. */
function folderFor(
  table: Intake['table'],
  names: string[],
  isFolder: boolean,
  time: [number, number],
): string | undefined {
  let folder = '/';
  for (const name of names.slice(0, -1)) {
    const kind = table.kindOf(folder, name);
    if (kind === 'file') return undefined;
    if (!kind) table.putEntry(folder, name, true, encodeEntry(entryFor(name, 'dir', time)));
    folder = childPath(folder, name);
  }
  const kind = table.kindOf(folder, names.at(-1)!);
  return !kind || (kind === 'folder' && isFolder) ? folder : undefined;
}

/** Stores the content of an archive's files, and fills the table with their entries. */
export async function takeIn(archive: OldArchive, intake: Intake): Promise<void> {
  const { table, data, uploader, progress } = intake;
  const taken: [number, number] = [Date.parse(archive.time) / 1000, 0];
  for await (const member of listMembers(archive.path, intake)) {
    table.addMember(member);
    if (member.kind === 'file') progress.totalFiles++;
    progress.totalBytes += member.size;
  }
  await using reader = new MemberReader(archive.path, intake);
  for (const member of table.members()) {
    intake.signal?.throwIfAborted();
    const isFolder = member.kind === 'folder';
    const names = placeOf(member);
    const folder = typeof names !== 'string' && names.length > 0 && folderFor(table, names, isFolder, taken);
    if (!folder) {
      const reason = typeof names === 'string' ? names : 'another member has its name';
      if (names.length > 0) intake.warn({ path: archive.path, message: `${member.path} is left out: ${reason}.` });
      for await (const piece of reader.read(member)) progress.bytes += piece.length;
      continue;
    }
    const entry = entryFor(names.at(-1)!, isFolder ? 'dir' : 'file', member.modified ?? taken);
    if (!isFolder) {
      const count = (bytes: number): number => (progress.bytes += bytes);
      const small = member.size <= MIN_CHUNK;
      if (small) count(member.size);
      const pieces = reader.read(member);
      entry.content = small ? data.addContent(await buffer(pieces)) : await data.addStream(pieces, count);
      if (member.readOnly) entry.mode = 0o444;
      progress.files++;
      await uploader.drain(2);
    }
    table.putEntry(folder, entry.name, isFolder, encodeEntry(entry));
  }
  await reader.finish();
}
