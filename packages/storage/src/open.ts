import type { Storage } from './contract.js';
import { StorageError } from './error.js';
import { LocalStorage } from './local.js';

export interface StorageOptions {
  /** Where AWS and SSH settings are looked up. Defaults to the process's. */
  env?: NodeJS.ProcessEnv;
  sshKey?: string;
  sshKnownHosts?: string;
  /** Bytes a second. */
  limitUpload?: number;
  /** Bytes a second. */
  limitDownload?: number;
}

export function isRemote(location: string): boolean {
  return /^[a-z][a-z0-9+.-]+:\/\//i.test(location);
}

/** Opens the destination that a folder path or a URL names. */
export async function openStorage(location: string, _options: StorageOptions = {}): Promise<Storage> {
  if (!isRemote(location)) return new LocalStorage(location);
  throw new StorageError('invalid', `Holdfast cannot store to ${location.split(':')[0]}:// addresses.`, {
    hint: 'Give a folder.',
  });
}
