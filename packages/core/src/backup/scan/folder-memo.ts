import { hash } from 'node:crypto';
import {
  bytesOf,
  childPath,
  isInMountTable,
  isMountName,
  lookAtFolder,
  MAX_LOOKED_AT,
  type Sighting,
} from '@holdfast/system';
import type { Place } from '../../source/place.js';
import { isRacyTime } from '../../source/stamp.js';
import type { LeftOut } from '../../source/survey.js';
import type { ScanContext } from './context.js';
import { ENTRY_WEIGHT, type Totals } from './jobs.js';

// A folder that looks as it did, under the same settings, holds the files that it did. If its subfolders then make the
// trees that they did, so does it. Only a folder about which there was nothing to say is remembered in this way.

/** Raise it when a scan comes to store anything else for the same files. */
const VERSION = 1;
/** The pages of a larger folder are better shared among the threads. */
const [MAX_NAMES, MAX_SLOW_NAMES] = [MAX_LOOKED_AT, 512];

/** What the stat cache holds of a whole folder, as JSON. References are in base64. */
export interface FolderMemo {
  look: string;
  tree: Totals & { refs: string };
  /** The name and tree of each subfolder. */
  children: [string, string][];
  /** Of its own files. */
  files: number;
  bytes: number;
  user: number[];
  group: number[];
  leftOut: LeftOut[];
}

/** What a look saw of a folder's files, and a moment before it did. */
export interface Seen extends Sighting {
  since: number;
}

export interface FolderLook {
  /** What a memo is filed under. There is none if something changed too lately for its times to show a further change. */
  key: string | undefined;
  /** Ask before the next look. */
  seen(): Seen;
}

let last: { place: Place; salt: string } | undefined;

/** Whatever decides, besides its entries, what is stored of a folder. */
function saltOf({ settings }: ScanContext, place: Place): string {
  const { source, rules, device } = place;
  if (last?.place.rules !== rules || last.place.source !== source || last.place.device !== device) {
    const { excludes, excludeCaches, oneFileSystem, ownFolders, sqlite, ignoreInode } = settings;
    const options = [excludes.length > 0, excludeCaches, oneFileSystem, ownFolders, sqlite, ignoreInode];
    last = { place, salt: hash('sha256', JSON.stringify([VERSION, source, rules, `${device}`, options]), 'base64') };
  }
  return last.salt;
}

/** It must come before the folder is listed, so that any later change shows in the next look. */
export function lookAt(context: ScanContext, place: Place): FolderLook | undefined {
  const { path } = place;
  const { dryRun, detours } = context.settings;
  // The main thread needs the root's bytes. A copy is on another device every time.
  if (dryRun || detours?.size || path === '/' || place.source === null || context.ways.has(path)) return undefined;
  const since = Date.now();
  // A mount may never answer.
  const isMount = (name: string): boolean => isMountName(name) && isInMountTable(childPath(path, name));
  const look = lookAtFolder(context.native(path), context.state.isSourceSlow ? MAX_SLOW_NAMES : MAX_NAMES, isMount);
  if (!look) return undefined;
  context.budget -= (look.count * ENTRY_WEIGHT) / 4;
  const isSettled = !look.recent.some((time) => isRacyTime(time, since));
  return {
    key: isSettled ? saltOf(context, place) + look.digest : undefined,
    seen: () => ({ ...look.details(), since }),
  };
}

/** A cache that is trusted speaks for its trees, as it does for its files' chunks. `rows` are the folder's rows in it. */
export function recall(
  context: ScanContext,
  place: Place,
  look: string,
): { memo: FolderMemo; rows: number[] } | undefined {
  const { statSet, trustCache, full } = context.settings;
  if (statSet === null || !trustCache || full || place.again) return undefined;
  const { memo: text, rows } = context.catalog.statCache.folder(statSet, bytesOf(place.path));
  const memo = text === undefined ? undefined : (JSON.parse(text) as FolderMemo);
  return memo?.look === look ? { memo, rows } : undefined;
}
