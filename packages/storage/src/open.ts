import type { Storage } from './contract.js';
import { StorageError } from './error.js';
import { LocalStorage } from './local.js';
import type { StorageOptions } from './options.js';
import type { RemoteAdapter } from './remote/adapter.js';
import { ThrottledStorage } from './throttled.js';

export function isRemote(location: string): boolean {
  return /^[a-z][a-z0-9+.-]+:\/\//i.test(location);
}

async function openAdapter(location: string, options: StorageOptions): Promise<RemoteAdapter> {
  const scheme = location.slice(0, location.indexOf(':')).toLowerCase();
  if (scheme === 's3') return (await import('./s3/adapter.js')).openS3(location, options);
  if (scheme === 'sftp') return (await import('./sftp/adapter.js')).openSftp(location, options);
  throw new StorageError('invalid', `Holdfast cannot store to ${scheme}:// addresses.`, {
    hint: 'Give a folder, s3://bucket/prefix or sftp://user@host:port/path.',
  });
}

/** Opens the destination that a folder path or a URL names. A server is first contacted by the first call. */
export async function openStorage(location: string, options: StorageOptions = {}): Promise<Storage> {
  if (isRemote(location)) {
    const { RemoteStorage } = await import('./remote/storage.js');
    return new RemoteStorage(await openAdapter(location, options), options);
  }
  const local = new LocalStorage(location);
  const limited = options.limitUpload !== undefined || options.limitDownload !== undefined;
  return limited ? new ThrottledStorage(local, options) : local;
}
