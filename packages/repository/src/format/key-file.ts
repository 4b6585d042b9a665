import { randomBytes, scrypt } from 'node:crypto';
import { damaged, isDamage } from '@holdfast/system';
import { miscomputed } from './miscomputed.js';
import { parseJson, seal, unseal } from './seal.js';

export interface ScryptCost {
  N: number;
  r: number;
  p: number;
}

export const DEFAULT_COST: ScryptCost = { N: 2 ** 16, r: 8, p: 2 };
/** A key file is not authenticated until its cost has been paid, so what it may ask for is bounded. */
const MAX_MEMORY = 2 ** 30;
const MAX_WORK = 2 ** 26;

export interface KeyFile {
  version: number;
  created: string;
  scrypt: ScryptCost & { salt: string };
  /** The sealed master key, in base64. */
  master: string;
}

function stretch(password: string, { N, r, p, salt }: KeyFile['scrypt']): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    scrypt(
      password.normalize('NFC'),
      Buffer.from(salt, 'base64'),
      32,
      { N, r, p, maxmem: 2 * MAX_MEMORY },
      (error, key) => (error ? reject(error) : resolve(key)),
    );
  });
}

export async function wrapKey(master: Buffer, password: string, cost: ScryptCost, now: number): Promise<Buffer> {
  const parameters = { ...cost, salt: randomBytes(32).toString('base64') };
  const sealed = seal(await stretch(password, parameters), 'key', master, 0).toString('base64');
  const file: KeyFile = { version: 1, created: new Date(now).toISOString(), scrypt: parameters, master: sealed };
  const bytes = Buffer.from(`${JSON.stringify(file, null, 2)}\n`);
  // scrypt runs again: one wrong bit anywhere in its memory would give a key file that no password opens.
  if (!(await unwrapKey(parseKeyFile(bytes), password))?.equals(master)) throw miscomputed('A key');
  return bytes;
}

export function parseKeyFile(bytes: Buffer): KeyFile {
  const file = parseJson(bytes, 'key') as unknown as KeyFile;
  const { N, r, p, salt } = Object(file.scrypt) as KeyFile['scrypt'];
  const sane =
    [N, r, p].every((value) => Number.isInteger(value) && value > 0) &&
    N > 1 &&
    Math.log2(N) % 1 === 0 &&
    Math.log2(N) < 16 * r &&
    128 * r * Math.max(N, p) <= MAX_MEMORY &&
    N * r * p <= MAX_WORK;
  if (!sane || typeof salt !== 'string' || typeof file.master !== 'string') throw damaged('A key file is malformed.');
  return file;
}

/** The master key, or nothing if the password is not this file's. */
export async function unwrapKey(file: KeyFile, password: string): Promise<Buffer | undefined> {
  const key = await stretch(password, file.scrypt);
  try {
    return unseal(key, 'key', Buffer.from(file.master, 'base64'));
  } catch (error) {
    if (isDamage(error)) return undefined;
    throw error;
  }
}
