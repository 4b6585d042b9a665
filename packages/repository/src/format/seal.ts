import { createCipheriv, createDecipheriv, hkdfSync, randomFillSync } from 'node:crypto';
import { damaged, isDamage, release, Scratch } from '@holdfast/system';
import { miscomputed } from './miscomputed.js';
import { compressBound, zstd } from './zstd.js';

export type SealKind = 'block' | 'toc' | 'index' | 'snapshot' | 'pin' | 'lease' | 'lost' | 'key';

// version (1) | salt (32) | encrypted: codec (1), plain length (4), payload | tag (16)
const VERSION = 1;
const HEAD = 33;
const PREFIX = 5;
const TAG = 16;
export const SEAL_OVERHEAD = HEAD + PREFIX + TAG;
export const MAX_PLAIN_BYTES = 2 ** 26 - 1;

const RAW = 0;
const ZSTD = 1;
/** The cipher returns a new buffer for each call. Slices of this size stay in the processor's cache. */
const SLICE = 256 * 1024;

export type Room = Pick<Scratch, 'take'>;

const staging = new Scratch();

export function deriveBytes(master: Uint8Array, salt: Uint8Array, purpose: string, length: number): Buffer {
  return Buffer.from(hkdfSync('sha256', master, salt, `holdfast 1 ${purpose}`, length));
}

function parameters(master: Uint8Array, kind: SealKind, head: Buffer) {
  const derived = deriveBytes(master, head.subarray(1, HEAD), kind, 44);
  const associated = Buffer.concat([head.subarray(0, 1), Buffer.from(kind)]);
  return { key: derived.subarray(0, 32), nonce: derived.subarray(32), associated };
}

function pump(cipher: { update(data: Buffer): Buffer }, source: Buffer, target: Buffer, start: number): number {
  let end = start;
  for (let at = 0; at < source.length; at += SLICE) {
    const piece = cipher.update(source.subarray(at, at + SLICE));
    // Into shared memory, `copy` goes a byte at a time. `fill` is a plain memcpy.
    target.fill(piece, end, end + piece.length);
    end += piece.length;
    release(piece);
  }
  return end;
}

/**
 * Compresses (unless the level is 0, or it would not shrink) and encrypts into just as much room as that takes.
 * The caller must see that the result opens to what was meant.
 */
export function sealInto(room: Room, master: Uint8Array, kind: SealKind, plain: Buffer, level: number): Buffer {
  if (plain.length > MAX_PLAIN_BYTES) throw new RangeError(`A ${kind} of ${plain.length} bytes is too large to store.`);
  let payload = plain;
  if (level !== 0) {
    const packed = staging.take(compressBound(plain.length));
    const length = zstd().compress(packed, plain, level);
    if (length < plain.length) payload = packed.subarray(0, length);
  }
  const target = room.take(payload.length + SEAL_OVERHEAD);
  target[0] = VERSION;
  randomFillSync(target, 1, HEAD - 1);
  const { key, nonce, associated } = parameters(master, kind, target);
  const cipher = createCipheriv('aes-256-gcm', key, nonce, { authTagLength: TAG }).setAAD(associated);
  const prefix = Buffer.of(payload === plain ? RAW : ZSTD, 0, 0, 0, 0);
  prefix.writeUInt32LE(plain.length, 1);
  const end = pump(cipher, payload, target, pump(cipher, prefix, target, HEAD));
  cipher.final();
  cipher.getAuthTag().copy(target, end);
  return target;
}

/** Opens what was just sealed, where a failure is the fault of this machine and not of the destination. */
export function reopen(master: Uint8Array, kind: SealKind, sealed: Buffer, reuse?: Room): Buffer | undefined {
  try {
    return unseal(master, kind, sealed, reuse);
  } catch (error) {
    if (isDamage(error) || error instanceof RangeError) return undefined;
    throw error;
  }
}

/** Seals, and makes sure that the result opens to the same bytes. */
export function seal(master: Uint8Array, kind: SealKind, plain: Buffer, level = 3): Buffer {
  const sealed = sealInto({ take: Buffer.allocUnsafe }, master, kind, plain, level);
  const opened = reopen(master, kind, sealed);
  if (!opened?.equals(plain)) throw miscomputed(`A sealed object (${kind})`);
  release(opened);
  return sealed;
}

/** Authenticates, decrypts and decompresses. With `reuse`, the result lives there until its next use. */
export function unseal(master: Uint8Array, kind: SealKind, sealed: Buffer, reuse?: Room): Buffer {
  if (sealed.length < SEAL_OVERHEAD || sealed.length > MAX_PLAIN_BYTES + SEAL_OVERHEAD || sealed[0] !== VERSION) {
    throw damaged(`A stored ${kind} is cut short or overwritten.`);
  }
  const take = (length: number): Buffer => reuse?.take(length) ?? Buffer.allocUnsafe(length);
  const { key, nonce, associated } = parameters(master, kind, sealed);
  const decipher = createDecipheriv('aes-256-gcm', key, nonce, { authTagLength: TAG }).setAAD(associated);
  decipher.setAuthTag(sealed.subarray(-TAG));
  const prefix = decipher.update(sealed.subarray(HEAD, HEAD + PREFIX));
  const body = sealed.subarray(HEAD + PREFIX, -TAG);
  // The codec only picks a buffer here. Nothing else is believed before the tag is.
  const payload = prefix[0] === RAW ? take(body.length) : staging.take(body.length);
  pump(decipher, body, payload, 0);
  try {
    decipher.final();
  } catch {
    throw damaged(`A stored ${kind} fails authentication.`);
  }
  const length = prefix.readUInt32LE(1);
  if (prefix[0] === RAW && length === payload.length) return payload;
  if (prefix[0] !== ZSTD || length > MAX_PLAIN_BYTES) throw damaged(`A stored ${kind} has an unknown encoding.`);
  const codec = zstd();
  const plain = take(length);
  try {
    if (codec.decompress(plain, payload) === length) return plain;
  } catch {}
  throw damaged(`A stored ${kind} does not decompress.`);
}

export function sealJson(master: Uint8Array, kind: SealKind, value: object): Buffer {
  const plain = Buffer.from(JSON.stringify(value));
  return seal(master, kind, plain, plain.length > 1024 ? 3 : 0);
}

export function parseJson(bytes: Buffer, what: string): Record<string, unknown> {
  try {
    const value: unknown = JSON.parse(bytes.toString());
    if (typeof value === 'object' && value !== null) return value as Record<string, unknown>;
  } catch {}
  throw damaged(`A stored ${what} is not a JSON object.`);
}

export function unsealJson(master: Uint8Array, kind: SealKind, sealed: Buffer): Record<string, unknown> {
  return parseJson(unseal(master, kind, sealed), kind);
}
