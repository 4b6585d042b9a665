import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Access } from '@holdfast/jobs';
import { attempt, platformFolders } from '@holdfast/system';

const fileOf = ({ env, folders = platformFolders(env) }: Access): string => join(folders.state, 'last-opened');

/** The repository that the interface last opened without a configuration naming it. */
export function lastOpened(access: Access): string | undefined {
  return attempt(() => readFileSync(fileOf(access), 'utf8') || undefined);
}

export function rememberOpened(access: Access, location: string): void {
  try {
    mkdirSync(dirname(fileOf(access)), { recursive: true, mode: 0o700 });
    writeFileSync(fileOf(access), location, { mode: 0o600 });
  } catch {
    // It only saves some typing, and a rescue system's home folder may be read-only.
  }
}
