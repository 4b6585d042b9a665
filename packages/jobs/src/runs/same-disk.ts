import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { BackupResult } from '@holdfast/core';
import { isRemote } from '@holdfast/storage';
import { fsPath, type Warning } from '@holdfast/system';

const FOR_DRIVES = /^\/(mnt|media|run\/media|Volumes)\//;

/** The device that a path is on, or would be created on. */
function deviceFor(path: string): bigint | undefined {
  try {
    return statSync(fsPath(path), { bigint: true }).dev;
  } catch {
    return dirname(path) === path ? undefined : deviceFor(dirname(path));
  }
}

/** A first backup to a drive that is not mounted lands in the bare folder, and nothing else would tell. */
export function withDiskNote<T extends BackupResult>(
  result: T,
  location: string,
  sources: readonly string[],
  onNote?: (note: Warning) => void,
): T {
  if (isRemote(location)) return result;
  const path = resolve(location);
  const device = deviceFor(path);
  const unread = new Set(result.warnings.map((warning) => warning.path));
  const beside = sources.map((one) => resolve(one)).find((one) => !unread.has(one) && deviceFor(one) === device);
  const shared = beside ?? (FOR_DRIVES.test(path) && device === deviceFor('/') ? 'the system' : undefined);
  if (shared === undefined) return result;
  const message = `The repository is on the same disk as ${shared}, and would be lost with it. If you meant another drive, is it mounted?`;
  onNote?.({ path, message });
  return { ...result, notes: [{ path, message }, ...result.notes] };
}
