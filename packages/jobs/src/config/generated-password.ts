import { randomBytes } from 'node:crypto';
import { type Folders, ownFiles } from '@holdfast/system';
import { createPrivateFile } from './private-file.js';

export function generatedPasswordFile(folders: Folders): string {
  return ownFiles(folders).password;
}

/** Saves a random password, unless the file is there already. Tells whether it did. */
export function generatePasswordFile(path: string): boolean {
  return createPrivateFile(path, `${randomBytes(32).toString('base64url')}\n`);
}
