import { addAbortSignal, Readable } from 'node:stream';
import type { Draft, Repository } from '@holdfast/repository';
import {
  blankEntry,
  ChunkWriter,
  DATA_PACKING,
  type Entry,
  encodeEntry,
  Flag,
  totalLength,
} from '@holdfast/repository';
import { HoldfastError, segmentsOf } from '@holdfast/system';
import type { Subtree } from './assemble.js';
import type { BackupOptions } from './options.js';

/** Work is run again after a corrupt catalog has been rebuilt, but a stream would then give only its rest. */
const begun = new WeakSet<object>();

/** Stores a stream as the one file of a snapshot, at a tree path. */
export async function storeStream(
  repository: Repository,
  draft: Draft,
  path: string,
  options: BackupOptions,
  onBytes: (count: number) => void,
): Promise<Subtree> {
  const writer = new ChunkWriter(repository, draft.uploader, 'data', {
    packing: DATA_PACKING[options.compression ?? 'default'],
  });
  const given = options.stdin!.stream;
  if (begun.has(given)) {
    const message = 'An attempt that failed has already read from the input, so no snapshot was made.';
    throw new HoldfastError('failed', message, 'Run the command that feeds it again.');
  }
  begun.add(given);
  const stream = given instanceof Readable ? given : Readable.from(given);
  const content = await writer.addStream(options.signal ? addAbortSignal(options.signal, stream) : stream, onBytes);
  writer.flush();
  const size = totalLength(content);
  const owner = { uid: process.getuid?.() ?? 0, gid: process.getgid?.() ?? 0 };
  const [name, ...folders] = segmentsOf(path).reverse();
  const store = (entry: Entry): Buffer => {
    const tree = encodeEntry({ ...entry, ...owner, size });
    draft.owners.note(tree);
    return draft.trees.addContent(tree);
  };
  let refs = store({
    ...blankEntry(name!, 'file'),
    mode: 0o600,
    mtime: Math.floor(repository.clock.now() / 1000),
    content,
  });
  for (const folder of folders)
    refs = store({ ...blankEntry(folder, 'dir'), mode: 0o755, flags: Flag.implied, files: 1, content: refs });
  return { refs, files: 1, folders: 0, bytes: size };
}
