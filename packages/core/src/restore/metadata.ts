import { chmodSync, fchmodSync, fchownSync, futimesSync, lchownSync, lutimesSync } from 'node:fs';
import type { Entry } from '@holdfast/repository';
import { attributeObstacle, fsPath, reasonOf, writeAttribute } from '@holdfast/system';

export type Metadata = Pick<Entry, 'mode' | 'uid' | 'gid' | 'mtime' | 'mtimeNanos' | 'attributes'>;

const user = process.getuid?.();
export const isRoot = user === 0;

export function metadataOf({ mode, uid, gid, mtime, mtimeNanos, attributes }: Entry): Metadata {
  // Copies, since a view would drag its whole block to the other thread.
  const copies = attributes?.map(({ name, value }) => ({ name, value: Buffer.from(new Uint8Array(value).buffer) }));
  return { mode, uid, gid, mtime, mtimeNanos, attributes: copies };
}

/**
 * Node takes seconds as a double and cuts them to microseconds, towards zero. Aiming inside the microsecond makes the cut
 * land on it. Node takes a negative number to mean now, but not a negative string.
 */
function secondsOf({ mtime, mtimeNanos }: Metadata): number | string {
  const micros = Math.floor(mtimeNanos / 1000);
  if (mtime < 0) return String(mtime + (micros === 0 ? 0 : (micros - 0.4) / 1e6));
  return mtime + (micros === 0 ? 0 : (micros + 0.4) / 1e6);
}

/** Gives an open file, or else a path, its owner, attributes, mode and time. Says what the disk refused, if anything. */
export function applyMetadata(
  path: string,
  meta: Metadata,
  how: { file?: number; isLink?: boolean; onlyTime?: boolean } = {},
): string | undefined {
  const { file, isLink } = how;
  let refused: string | undefined;
  const attempt = (what: string, step: () => void): boolean => {
    try {
      step();
      return true;
    } catch (error) {
      refused ??= `Restored, but not its ${what}: ${reasonOf(error)}.`;
      return false;
    }
  };
  if (!how.onlyTime) {
    // A change of owner clears setuid and capabilities, and attributes need a writable file, hence this order.
    const owned = isRoot
      ? attempt('owner', () =>
          file === undefined ? lchownSync(fsPath(path), meta.uid, meta.gid) : fchownSync(file, meta.uid, meta.gid),
        )
      : meta.uid === user;
    for (const attribute of meta.attributes ?? []) {
      attempt(`extended attribute ${attribute.name}`, () => {
        const obstacle = attributeObstacle(path);
        if (obstacle) throw new Error(obstacle);
        writeAttribute(path, attribute);
      });
    }
    // Setuid for somebody else must not become setuid for whoever restores.
    const mode = owned ? meta.mode : meta.mode & ~0o6000;
    if (!isLink) attempt('mode', () => (file === undefined ? chmodSync(fsPath(path), mode) : fchmodSync(file, mode)));
  }
  const now = Date.now() / 1000;
  attempt('time', () =>
    file === undefined ? lutimesSync(fsPath(path), now, secondsOf(meta)) : futimesSync(file, now, secondsOf(meta)),
  );
  return refused;
}
