import { type Entry, mtimeMs } from '@holdfast/repository';
import { bytesOf } from '@holdfast/system';

// The records of PKWARE's APPNOTE, with Info-ZIP's extra fields for Unix times.

export const MAX_16 = 0xffff;
const MAX_32 = 0xffffffff;
/** Deflate can grow data a little, and a header must promise wide sizes before it knows the packed one. */
const WIDE_FROM = 0xff000000;
const MADE_ON_UNIX = 3 << 8;
const TYPE_BITS: Record<string, number> = { dir: 0o040000, symlink: 0o120000, file: 0o100000 };

export interface ZipItem {
  name: string;
  entry: Entry;
  deflated: boolean;
  /** The checksum and sizes come after the data. */
  streamed: boolean;
  crc: number;
  size: number;
  packed: number;
  offset: number;
}

type Field = [bytes: 1 | 2 | 4 | 8, value: number];

function fields(...all: Field[]): Buffer {
  const buffer = Buffer.allocUnsafe(all.reduce((sum, [bytes]) => sum + bytes, 0));
  let at = 0;
  for (const [bytes, value] of all)
    at = bytes === 8 ? buffer.writeBigUInt64LE(BigInt(value), at) : buffer.writeUIntLE(value, at, bytes);
  return buffer;
}

const extra = (id: number, ...all: Field[]): Buffer => {
  const body = fields(...all);
  return Buffer.concat([fields([2, id], [2, body.length]), body]);
};

function dosTime(entry: Entry): number {
  const [first, last] = [new Date(1980, 0, 1).getTime(), new Date(2107, 11, 31).getTime()];
  const date = new Date(Math.min(Math.max(mtimeMs(entry), first), last));
  const day = ((date.getFullYear() - 1980) << 9) | ((date.getMonth() + 1) << 5) | date.getDate();
  return day * 0x10000 + ((date.getHours() << 11) | (date.getMinutes() << 5) | (date.getSeconds() >> 1));
}

const unixTime = ({ mtime }: Entry): Buffer[] =>
  mtime >= 0 && mtime <= MAX_32 ? [extra(0x5455, [1, 1], [4, mtime])] : [];

const isWide = ({ size }: ZipItem): boolean => size >= WIDE_FROM;

/** The fields that a member's two headers have in common. */
function shared(item: ZipItem, wide: boolean, [crc, packed, size]: number[], name: Buffer, extras: Buffer): Buffer {
  const flags = (item.streamed ? 0x8 : 0) | (item.name.isWellFormed() ? 0x800 : 0);
  return Buffer.concat([
    fields([2, wide ? 45 : 20], [2, flags], [2, item.deflated ? 8 : 0], [4, dosTime(item.entry)], [4, crc!]),
    fields([4, wide ? MAX_32 : packed!], [4, wide ? MAX_32 : size!], [2, name.length], [2, extras.length]),
  ]);
}

export function localHeader(item: ZipItem): Buffer {
  const name = bytesOf(item.name);
  const extras = Buffer.concat([...(isWide(item) ? [extra(1, [8, 0], [8, 0])] : []), ...unixTime(item.entry)]);
  const known = item.streamed ? [0, 0, 0] : [item.crc, item.packed, item.size];
  return Buffer.concat([fields([4, 0x04034b50]), shared(item, isWide(item), known, name, extras), name, extras]);
}

export function dataDescriptor(item: ZipItem): Buffer {
  const bytes = isWide(item) ? 8 : 4;
  return fields([4, 0x08074b50], [4, item.crc], [bytes, item.packed], [bytes, item.size]);
}

export function centralHeader(item: ZipItem): Buffer {
  const { entry, crc, size, packed, offset } = item;
  const name = bytesOf(item.name);
  const wide = isWide(item) || offset >= MAX_32;
  const extras = Buffer.concat([...(wide ? [extra(1, [8, size], [8, packed], [8, offset])] : []), ...unixTime(entry)]);
  const attributes = (TYPE_BITS[entry.type]! | entry.mode) * 0x10000 + (entry.type === 'dir' ? 0x10 : 0);
  return Buffer.concat([
    fields([4, 0x02014b50], [2, MADE_ON_UNIX | 45]),
    shared(item, wide, [crc, packed, size], name, extras),
    fields([2, 0], [2, 0], [2, 0], [4, attributes], [4, wide ? MAX_32 : offset]),
    name,
    extras,
  ]);
}

export function endRecords(count: number, offset: number, size: number): Buffer {
  const few = Math.min(count, MAX_16);
  const end = Buffer.concat([
    fields([4, 0x06054b50], [4, 0], [2, few], [2, few]),
    fields([4, Math.min(size, MAX_32)], [4, Math.min(offset, MAX_32)], [2, 0]),
  ]);
  if (count < MAX_16 && offset < MAX_32 && size < MAX_32) return end;
  return Buffer.concat([
    fields([4, 0x06064b50], [8, 44], [2, MADE_ON_UNIX | 45], [2, 45], [8, 0]),
    fields([8, count], [8, count], [8, size], [8, offset]),
    fields([4, 0x07064b50], [4, 0], [8, offset + size], [4, 1]),
    end,
  ]);
}
