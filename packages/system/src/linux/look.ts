import { hash } from 'node:crypto';
import { workingBuffer } from '../buffers.js';
import { textOf, textOfLatin1 } from '../paths/bytes.js';
import { ATIME, BLOCKS, CTIME, type FileStat, MTIME, nanosAt, STATX_WORDS, Statx, USED_WORDS } from './file-stat.js';
import { eachListing, entryLength, listing, NAME_AT } from './held-folder.js';
import { AT_SYMLINK_NOFOLLOW, linux } from './libc.js';

/** All that can be told of a folder's entries without opening any. */
export interface Look {
  /** Covers each name, and the inode, type, mode, owner, size and times of each entry and of the folder itself. */
  digest: string;
  count: number;
  /** Those of the times that are within a few seconds of the look, in nanoseconds. */
  recent: bigint[];
  /** What was seen, for a folder that must be scanned after all. Ask before the next look. */
  details(): Sighting;
}

export interface Sighting {
  /** In any order, as latin1: one character to a byte. */
  rawNames: string[];
  /** Nothing for a name that was no regular file. */
  file(name: string): FileStat | undefined;
}

export const MAX_LOOKED_AT = 8192;
const BASIC_FIELDS = 0x7ff;
const [TYPE_AT, DT_REG, DOT] = [18, 8, 46];
const MAX_ENTRY_BYTES = 280;
const RECENT_SECONDS = 4;

/** Each run of the listing, and then a `struct statx` for each entry in it, which overwrites the unused end of the last. */
const seen = workingBuffer(MAX_LOOKED_AT * (MAX_ENTRY_BYTES + 4 * USED_WORDS) + 2 * listing.length);
const words = new Int32Array(seen.buffer);
/** For each entry: the byte at which its name starts, the word at which its stat does, and the two words of its blocks. */
const notes = new Int32Array(4 * MAX_LOOKED_AT);
let address: number | undefined;

/**
 * Looks at the held folder of this path. Most of a daily backup is this loop, so it makes no string or object for a
 * file. Nothing if it cannot, if there are more than `limit` entries, or if one that is no plain file `isOffLimits`.
 */
export function lookAtFolder(path: string, limit: number, isOffLimits: (name: string) => boolean): Look | undefined {
  const calls = linux();
  if (!calls) return undefined;
  address ??= calls.addressOf(words);
  const base = address;
  const recent: bigint[] = [];
  const from = (Date.now() / 1000 - RECENT_SECONDS) | 0;
  let [count, end] = [0, 0];
  const whole = eachListing(path, (folder, length) => {
    const start = 4 * end;
    let used = end + listing.copy(seen, start, 0, length) / 4;
    for (let at = 0; at < length; at += entryLength(at)) {
      const name = at + NAME_AT;
      if (listing[at + TYPE_AT] !== DT_REG) {
        if (listing[name] === DOT && listing[name + 1] === DOT && listing[name + 2] === 0) continue;
        if (isOffLimits(textOf(listing, name, listing.indexOf(0, name)))) return false;
      }
      if (count === limit || used + STATX_WORDS + listing.length / 4 > words.length) return false;
      if (calls.statxAt(folder, base + start + name, AT_SYMLINK_NOFOLLOW, BASIC_FIELDS, base + used * 4) !== 0)
        return false;
      const note = 4 * count++;
      notes[note] = start + name;
      notes[note + 1] = used;
      notes[note + 2] = words[used + BLOCKS]!;
      notes[note + 3] = words[used + BLOCKS + 1]!;
      // Reading a file changes the one, and writing it out the other.
      words[used + ATIME] = words[used + ATIME + 1] = words[used + ATIME + 2] = 0;
      words[used + BLOCKS] = words[used + BLOCKS + 1] = 0;
      if (((words[used + CTIME]! - from) | 0) >= 0) recent.push(nanosAt(new BigInt64Array(seen.buffer), used + CTIME));
      if (((words[used + MTIME]! - from) | 0) >= 0) recent.push(nanosAt(new BigInt64Array(seen.buffer), used + MTIME));
      used += USED_WORDS;
    }
    end = used;
    return true;
  });
  if (!whole) return undefined;
  const digest = hash('sha256', seen.subarray(0, 4 * end), 'base64');
  return { digest, count, recent, details: () => sighting(count, end) };
}

function sighting(count: number, end: number): Sighting {
  const stats = words.slice(0, end);
  const [unsigned, longs] = [new Uint32Array(stats.buffer), new BigInt64Array(stats.buffer)];
  const places = new Map<string, number>();
  const rawNames: string[] = [];
  const text = seen.toString('latin1', 0, 4 * end);
  for (let note = 0; note < 4 * count; note += 4) {
    const name = text.slice(notes[note], text.indexOf('\0', notes[note]));
    const at = notes[note + 1]!;
    if (name === '.') continue;
    stats[at + BLOCKS] = notes[note + 2]!;
    stats[at + BLOCKS + 1] = notes[note + 3]!;
    rawNames.push(name);
    places.set(textOfLatin1(name), at);
  }
  return {
    rawNames,
    file(name) {
      const at = places.get(name);
      const stat = at === undefined ? undefined : new Statx(unsigned, longs, at);
      return stat?.isFile() ? stat : undefined;
    },
  };
}
