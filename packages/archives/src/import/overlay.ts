import type { ImportTable } from '@holdfast/catalog';
import type { Subtree } from '@holdfast/core';
import type { ChunkWriter, Trees } from '@holdfast/repository';
import { decodeEntry, type Entry, encodeEntry, Flag, NO_REFS } from '@holdfast/repository';
import { childPath, compareNames } from '@holdfast/system';

export interface Layers {
  table: Pick<ImportTable<unknown>, 'entriesIn'>;
  reader: Trees;
  writer: ChunkWriter;
  /** In seconds, for a folder that has no time of its own. */
  time: number;
  signal: AbortSignal | undefined;
}

/** An entry, the tree that it had before, and where its new entries are in the table. */
interface Layered {
  entry: Entry;
  below: Buffer;
  above: string | undefined;
}

/** Windows is blind to letter case, so a newer name takes the place of an older one that differs only in that. */
async function merge({ table, reader, signal }: Layers, { below, above }: Omit<Layered, 'entry'>): Promise<Layered[]> {
  const added = above === undefined ? [] : table.entriesIn(above).map(decodeEntry);
  const exact = new Map<string, Layered>();
  for (const entry of added) exact.set(entry.name, { entry, below: NO_REFS, above: childPath(above!, entry.name) });
  const older: Entry[] = [];
  for await (const batch of reader.batches(below, signal)) for (const entry of batch) older.push(entry);
  const olderNames = new Set(older.map(({ name }) => name));
  const respelled = new Map(
    [...exact].flatMap(([name, one]) => (olderNames.has(name) ? [] : [[name.toLowerCase(), one]])),
  );
  const merged = [...exact.values()];
  for (const entry of older) {
    const newer = exact.get(entry.name) ?? respelled.get(entry.name.toLowerCase());
    const tree = entry.type === 'dir' ? entry.content : NO_REFS;
    if (!exact.has(entry.name)) respelled.delete(entry.name.toLowerCase());
    if (newer) newer.below = tree;
    else merged.push({ entry, below: tree, above: undefined });
  }
  return merged.sort((a, b) => compareNames(a.entry.name, b.entry.name));
}

/**
 * Lays the table's entries over an earlier tree. An archive does not say which folders were listed, so the sources are
 * the outermost that hold a file. `restore --delete` then clears no folder that was only on the way to them.
 */
export async function overlay(layers: Layers, earlier: Buffer): Promise<Subtree & { sources: string[] }> {
  const sources: string[] = [];

  async function build(
    path: string,
    from: Omit<Layered, 'entry'>,
    outside: boolean,
  ): Promise<Subtree & { way: boolean }> {
    const children = await merge(layers, from);
    const onlyFolders = children.length > 0 && children.every(({ entry }) => entry.type === 'dir');
    const way = outside && (path === '/' || onlyFolders);
    if (outside && !way) sources.push(path);
    const totals = { files: 0, folders: way ? 0 : 1, bytes: 0 };
    for (const child of children) {
      const { entry } = child;
      if (entry.type === 'dir') {
        const tree = await build(childPath(path, entry.name), child, way);
        Object.assign(entry, { content: tree.refs, size: tree.bytes, files: tree.files });
        if (tree.way) Object.assign(entry, { flags: Flag.implied, mtime: 0, mtimeNanos: 0 });
        else if (entry.flags & Flag.implied) Object.assign(entry, { flags: 0, mtime: layers.time });
        totals.folders += tree.folders;
      } else if (way) sources.push(childPath(path, entry.name));
      totals.files += entry.type === 'dir' ? entry.files : 1;
      totals.bytes += entry.size;
    }
    const refs = layers.writer.addContent(Buffer.concat(children.map(({ entry }) => encodeEntry(entry))));
    return { ...totals, refs, way };
  }

  const { way: _, ...root } = await build('/', { below: earlier, above: '/' }, true);
  return { ...root, sources };
}
