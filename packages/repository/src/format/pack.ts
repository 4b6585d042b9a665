import type { BlockContents, PackContents } from '@holdfast/catalog';
import { damaged } from '@holdfast/system';
import { RecordReader, RecordWriter } from './record.js';
import { NO_REFS, REF_BYTES, totalLength } from './refs.js';
import { MAX_PLAIN_BYTES, SEAL_OVERHEAD } from './seal.js';

// A pack is its sealed blocks, each after its length (4 bytes), then the sealed table of contents, then that one's length.

export const LENGTH_BYTES = 4;

export interface Toc extends PackContents {
  /** The zstd level that its blocks were given, so that prune can pack their chunks alike. */
  level: number;
}

export function encodeToc({ kind, level, blocks }: Toc): Buffer {
  const toc = new RecordWriter(4096).number(1, kind === 'tree' ? 2 : 1).number(3, level);
  for (const { offset, length, refs } of blocks) {
    toc.bytes(2, new RecordWriter(refs.length + 32).number(1, offset).number(2, length).bytes(3, refs).view());
  }
  return toc.view();
}

export function decodeToc(bytes: Buffer): Toc {
  const contents: Toc = { kind: 'data', level: 0, blocks: [] };
  const toc = new RecordReader(bytes);
  for (let field = toc.next(); field !== 0; field = toc.next()) {
    if (field === 1 && toc.number === 2) contents.kind = 'tree';
    else if (field === 2) contents.blocks.push(decodeBlock(toc.record()));
    else if (field === 3) contents.level = toc.number;
  }
  return contents;
}

function decodeBlock(record: RecordReader): BlockContents {
  const block: BlockContents = { offset: 0, length: 0, refs: NO_REFS };
  for (let field = record.next(); field !== 0; field = record.next()) {
    if (field === 1) block.offset = record.number;
    else if (field === 2) block.length = record.number;
    else if (field === 3) block.refs = record.bytes();
  }
  const fits = block.offset < 2 ** 32 && block.length <= MAX_PLAIN_BYTES + SEAL_OVERHEAD;
  if (!fits || block.refs.length % REF_BYTES !== 0 || totalLength(block.refs) > MAX_PLAIN_BYTES) {
    throw damaged('A table of contents describes an impossible block.');
  }
  return block;
}

/**
 * A block's plain bytes are its chunks, then each one's length, then their count (4 bytes each). The lengths let a block
 * be salvaged when every table of contents is lost.
 */
export function splitBlock(plain: Buffer): Buffer[] {
  const count = plain.length >= 4 ? plain.readUInt32LE(plain.length - 4) : Number.POSITIVE_INFINITY;
  const table = plain.length - 4 - count * 4;
  const chunks: Buffer[] = [];
  let start = 0;
  for (let at = 0; at < count && start <= table; at++) {
    const end = start + plain.readUInt32LE(table + at * 4);
    chunks.push(plain.subarray(start, end));
    start = end;
  }
  if (start !== table) throw damaged('A block does not match its own list of chunks.');
  return chunks;
}

/** One pack as an index file describes it. */
export interface IndexedPack {
  id: string;
  size: number;
  /** The encoded table of contents. */
  toc: Buffer;
}

export function encodeIndex(packs: readonly IndexedPack[]): Buffer {
  const index = new RecordWriter(packs.reduce((sum, { toc }) => sum + toc.length + 64, 0));
  for (const { id, size, toc } of packs) {
    index.bytes(
      1,
      new RecordWriter(toc.length + 64).bytes(1, Buffer.from(id, 'hex')).number(2, size).bytes(3, toc).view(),
    );
  }
  return index.view();
}

export function decodeIndex(bytes: Buffer): IndexedPack[] {
  const packs: IndexedPack[] = [];
  const index = new RecordReader(bytes);
  for (let outer = index.next(); outer !== 0; outer = index.next()) {
    if (outer !== 1) continue;
    const pack: IndexedPack = { id: '', size: 0, toc: NO_REFS };
    const record = index.record();
    for (let field = record.next(); field !== 0; field = record.next()) {
      if (field === 1) pack.id = record.bytes().toString('hex');
      else if (field === 2) pack.size = record.number;
      else if (field === 3) pack.toc = record.bytes();
    }
    if (pack.id.length !== 64) throw damaged('An index file names a pack wrongly.');
    packs.push(pack);
  }
  return packs;
}
