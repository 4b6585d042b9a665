import { closeSync, constants, fstatSync, lstatSync, openSync, renameSync } from 'node:fs';
import { eachRef, isHoleAt, isZeros, lengthAt, matchesAt } from '@holdfast/repository';
import { type FileStat, fsPath, Scratch } from '@holdfast/system';
import { openSource, readFully } from '../source/open-source.js';
import type { SourceFile } from '../source/source-file.js';

// A draft lies in the user's folder, where any program may delete, replace or write to it. So it is read back before it
// takes its real name, and its stamp shows that nothing has happened to it since.

const { O_RDWR, O_CREAT, O_NOFOLLOW = 0, O_NONBLOCK = 0 } = constants;
const HOLE_STEP = 1024 * 1024;
const readBytes = new Scratch();

const refusal = (message: string): Error => Object.assign(new Error(message), { code: 'EDRAFT' });

export const disturbed = (): Error => refusal('its draft was changed or removed by another program');

export const draftStamp = ({ ino, size, mtimeNs, ctimeNs }: FileStat): string => `${ino}:${size}:${mtimeNs}:${ctimeNs}`;

/** Opens or creates a draft. What has another name too is somebody else's file, and is not written to. */
export function openDraft(draft: string): number {
  const file = openSync(fsPath(draft), O_RDWR | O_CREAT | O_NOFOLLOW | O_NONBLOCK, 0o600);
  const stat = fstatSync(file);
  if (stat.isFile() && stat.nlink <= 1) return file;
  closeSync(file);
  throw disturbed();
}

/** Whether an open file holds these chunks and no more, or with `from`, holds them from there on. */
export function holdsChunks(file: SourceFile, refs: Buffer, from?: number): boolean {
  let position = from ?? 0;
  for (const ref of eachRef(refs)) {
    const hole = isHoleAt(ref);
    const end = position + lengthAt(ref);
    if (hole && file.isHole?.(position, end - position)) position = end;
    while (position < end) {
      const chunk = readBytes.take(hole ? Math.min(end - position, HOLE_STEP) : end - position);
      if (readFully(file, chunk, position) < chunk.length || !(hole ? isZeros(chunk) : matchesAt(chunk, ref)))
        return false;
      position += chunk.length;
    }
  }
  return from !== undefined || readFully(file, readBytes.take(1), position) === 0;
}

/** `holdsChunks` for a path. A file that cannot be read does not. */
export function hasContent(path: string, refs: Buffer, from?: number): boolean {
  try {
    using file = openSource(path);
    return holdsChunks(file, refs, from);
  } catch {
    return false;
  }
}

/** A draft that was found whole. */
export interface WholeDraft {
  draft: string;
  path: string;
  refs: Buffer;
  /** As it was then. */
  stamp: string | undefined;
  /** Whether something at `path` may be replaced. */
  replace: boolean;
}

/** Throws unless a draft may take its real name. A share may restamp a file by itself, so the content has the last word. */
export function confirmDraft({ draft, path, refs, stamp, replace }: WholeDraft): void {
  const stampNow = (): string => {
    const stat = lstatSync(fsPath(draft), { bigint: true, throwIfNoEntry: false });
    if (!stat?.isFile()) throw disturbed();
    return draftStamp(stat);
  };
  const now = stampNow();
  if (now !== stamp && !(hasContent(draft, refs) && stampNow() === now)) throw disturbed();
  if (!replace) requireVacant(path);
}

export function requireVacant(path: string): void {
  if (lstatSync(fsPath(path), { throwIfNoEntry: false })) throw refusal('something else appeared there meanwhile');
}

export function publishDraft(whole: WholeDraft): void {
  confirmDraft(whole);
  renameSync(fsPath(whole.draft), fsPath(whole.path));
}
