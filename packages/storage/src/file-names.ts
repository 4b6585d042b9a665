import { randomBytes } from 'node:crypto';

/** On a file system an object is written under a name of this shape, and renamed once it is whole. */
export const unfinishedName = (path: string): string => `${path}.${randomBytes(6).toString('hex')}.partial`;

export const isUnfinished = (key: string): boolean => /\.[0-9a-f]{12}\.partial$/.test(key);

/** The root of a fresh ext4 or NTFS disk holds folders that only the system may read. */
export const isSystemFolder = (folder: string): boolean =>
  /^(lost\+found|System Volume Information|\$RECYCLE\.BIN|\.(Trash|Spotlight|fseventsd).*)\/$/.test(folder);
