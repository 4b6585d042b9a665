import { randomBytes, randomUUID } from 'node:crypto';
import { closeSync, existsSync, fsyncSync, linkSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { errnoOf, handOver, makePrivateFolder } from '@holdfast/system';

function syncFolder(folder: string): void {
  try {
    const handle = openSync(folder, 'r');
    try {
      fsyncSync(handle);
    } finally {
      closeSync(handle);
    }
  } catch {
    // Windows and some network file systems cannot sync a folder.
  }
}

/**
 * Creates a file that only its owner can read, and never replaces one. Tells whether it did. The file appears whole and
 * durable, since a repository may be sealed with the password in it a moment later.
 */
export function createPrivateFile(path: string, text: string): boolean {
  if (existsSync(path)) return false;
  makePrivateFolder(dirname(path));
  const options = { flag: 'wx', mode: 0o600, flush: true };
  const draft = `${path}.${randomUUID()}.tmp`;
  try {
    writeFileSync(draft, text, options);
    try {
      linkSync(draft, path);
    } catch {
      // Either there are no hard links here, or another process won; an exclusive create settles both.
      writeFileSync(path, text, options);
    }
  } catch (error) {
    if (errnoOf(error) === 'EEXIST') return false;
    throw error;
  } finally {
    rmSync(draft, { force: true });
  }
  handOver(path);
  syncFolder(dirname(path));
  return true;
}

/** Saves a random password or token, unless the file is there already. Tells whether it did. */
export function createSecretFile(path: string): boolean {
  return createPrivateFile(path, `${randomBytes(32).toString('base64url')}\n`);
}
