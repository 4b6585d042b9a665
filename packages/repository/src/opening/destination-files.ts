import { credentialFiles, isRemote, type StorageOptions } from '@holdfast/storage';
import type { FileInUse } from './options.js';

/** What reaching a repository takes, apart from its password. */
export function destinationFiles(location: string | undefined, options?: StorageOptions): FileInUse[] {
  const files = credentialFiles(location ?? '', options).map((path): FileInUse => ({ path, role: 'key' }));
  return location && !isRemote(location) ? [...files, { path: location, role: 'repository' }] : files;
}
