import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { isRemote } from '@holdfast/storage';
import {
  attempt,
  claimMachineFolder,
  type Folders,
  handOver,
  machineFolder,
  makePrivateFolder,
} from '@holdfast/system';
import { objectId } from '../format/layout.js';
import type { RepositoryOptions } from './options.js';

// The state folder remembers which repository this machine last found at each place. That is how an unplugged drive is
// told from a first use, and how a catalog is found while its destination is away.

/** Two S3 services may each have a bucket of one name, so a repository's own endpoint or profile is part of its place. */
export function placeName({
  location,
  storageOptions,
}: Pick<RepositoryOptions, 'location' | 'storageOptions'>): string {
  const service = /^s3:/i.test(location) && (storageOptions?.s3?.endpoint ?? storageOptions?.s3?.profile);
  return service ? `${location.replace(/\/+$/, '')} at ${service}` : location;
}

function placeTag(location: string): string {
  return objectId(Buffer.from(isRemote(location) ? location.replace(/\/+$/, '') : resolve(location))).slice(0, 16);
}

function noteFile(state: string, location: string): string {
  return join(state, 'repositories', placeTag(location));
}

/** Two copies of one repository may differ, so each place has a catalog of its own. */
export function cacheFolderOf(folders: Folders, location: string, id: string): string {
  return join(folders.cache, `${id.slice(0, 16)}-${placeTag(location)}`);
}

function readNote(state: string, location: string): string | undefined {
  return attempt(() => readFileSync(noteFile(state, location), 'latin1').trim());
}

/** The home's first machine may be this one before a reinstall, so its notes count where this one has none. */
export function knownRepository({ state }: Folders, location: string): string | undefined {
  return readNote(machineFolder(state), location) ?? readNote(state, location);
}

export function rememberRepository(folders: Folders, location: string, id: string): void {
  if (readNote(machineFolder(folders.state), location) === id) return;
  const file = noteFile(claimMachineFolder(folders.state), location);
  const draft = `${file}.${crypto.randomUUID()}`;
  makePrivateFolder(dirname(file));
  try {
    writeFileSync(draft, `${id}\n`, { mode: 0o600 });
    handOver(draft);
    renameSync(draft, file);
  } finally {
    rmSync(draft, { force: true });
  }
}
