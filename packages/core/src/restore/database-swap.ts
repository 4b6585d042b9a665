import { randomBytes } from 'node:crypto';
import { closeSync, fsyncSync, openSync, renameSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { fsPath } from '@holdfast/system';
import type { SideFile } from '../source/side-files.js';
import { confirmDraft, publishDraft, type WholeDraft } from './drafts.js';

const rename = (from: string, to: string): void => renameSync(fsPath(from), fsPath(to));

/** Keeps a power cut from undoing one rename and not a later one. */
function syncFolderOf(path: string): void {
  try {
    const folder = openSync(fsPath(dirname(path)), 'r');
    using _folder = { [Symbol.dispose]: () => closeSync(folder) };
    fsyncSync(folder);
  } catch {
    // Windows and some network file systems cannot sync a folder.
  }
}

/**
 * Gives finished drafts their names: the database first, then any side files of its own. The old side files leave their
 * names before that, and the disk only after it. Gives the paths of those that are spared: by `keep`, or for
 * being no file of SQLite's, with no other to take the name.
 */
export function swapIn([database, ...sides]: readonly WholeDraft[], old: readonly SideFile[], keep: boolean): string[] {
  // A database that appeared meanwhile must keep its side files.
  confirmDraft(database!);
  const mark = `.old-${randomBytes(3).toString('hex')}`;
  const moved: SideFile[] = [];
  try {
    for (const side of old) {
      rename(side.path, side.path + mark);
      moved.push(side);
    }
    if (old.length > 0) syncFolderOf(database!.path);
    for (const side of sides) confirmDraft(side);
    publishDraft(database!);
  } catch (error) {
    for (const { path } of moved) rename(path + mark, path);
    throw error;
  }
  if (old.length + sides.length > 0) syncFolderOf(database!.path);
  for (const side of sides) publishDraft(side);
  const isReplaced = (old: string): boolean => sides.some(({ path }) => path === old);
  const kept = moved.filter(({ state, path }) => (keep ? state !== 'inert' : state === 'foreign' && !isReplaced(path)));
  for (const side of moved) if (!kept.includes(side)) rmSync(fsPath(side.path + mark), { force: true });
  return kept.map(({ path }) => path + mark);
}
