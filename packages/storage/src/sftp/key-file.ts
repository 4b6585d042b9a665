import { createPrivateKey, type KeyObject } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import ssh2, { type ParsedKey } from 'ssh2';
import { StorageError } from '../error.js';

const OPENSSH_MAGIC = 'openssh-key-v1\0';

const unusable = (file: string, reason: string): StorageError =>
  new StorageError('invalid', `Cannot use the SSH key ${file}: ${reason}.`, {
    hint: 'Give --ssh-key a private key in OpenSSH, PEM or PKCS#8 format, not the .pub file.',
  });

export const readKeyFile = (file: string): Promise<string> =>
  readFile(file, 'utf8').catch(({ code }: NodeJS.ErrnoException) => {
    throw unusable(file, code === 'ENOENT' ? 'there is no such file' : `it cannot be read (${code})`);
  });

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

const fields = (...values: (string | Buffer)[]): Buffer =>
  Buffer.concat(values.flatMap((value) => [uint32(value.length), Buffer.from(value)]));

/** The same key in a format that the SSH library reads, which for Ed25519 is only OpenSSH's own. */
function inOlderFormat(key: KeyObject): string | Buffer {
  if (key.asymmetricKeyType !== 'ed25519') {
    return key.export({ format: 'pem', type: key.asymmetricKeyType === 'ec' ? 'sec1' : 'pkcs1' });
  }
  const { x, d } = key.export({ format: 'jwk' });
  const [point, seed] = [Buffer.from(x!, 'base64url'), Buffer.from(d!, 'base64url')];
  const secret = Buffer.concat([Buffer.alloc(8), fields('ssh-ed25519', point, Buffer.concat([seed, point]), '')]);
  const body = Buffer.concat([
    Buffer.from(OPENSSH_MAGIC),
    fields('none', 'none', ''),
    uint32(1),
    fields(fields('ssh-ed25519', point), secret),
  ]);
  const label = 'OPENSSH PRIVATE KEY';
  return `-----BEGIN ${label}-----\n${body.toString('base64')}\n-----END ${label}-----`;
}

export async function readKey(file: string, passphrase: string | undefined): Promise<ParsedKey | 'locked'> {
  let text: string | Buffer = await readKeyFile(file);
  const pkcs8 = /-----BEGIN (ENCRYPTED )?PRIVATE KEY-----/.exec(text);
  try {
    if (pkcs8) text = inOlderFormat(createPrivateKey({ key: text, passphrase: passphrase ?? '' }));
  } catch {
    if (pkcs8?.[1]) return 'locked';
  }
  const key = ssh2.utils.parseKey(text, passphrase);
  if (key instanceof Error && /passphrase/i.test(key.message)) return 'locked';
  if (key instanceof Error && /key type/i.test(key.message)) throw unusable(file, 'only ssh can use its type');
  if (key instanceof Error || !key?.isPrivateKey()) throw unusable(file, 'it is not a private key');
  return key;
}

/** The public half of a locked key: from the open part of OpenSSH's format, or else from the .pub file beside it. */
export async function publicHalf(file: string): Promise<ParsedKey | undefined> {
  const body = Buffer.from((await readKeyFile(file)).replace(/-----.*-----/g, ''), 'base64');
  let half: Buffer | string = '';
  if (body.toString('latin1').startsWith(OPENSSH_MAGIC)) {
    // The cipher, the key derivation and its settings come first, and then the number of keys.
    let at = OPENSSH_MAGIC.length;
    for (let skipped = 0; skipped < 3; skipped++) at += 4 + body.readUInt32BE(at);
    half = body.subarray(at + 8, at + 8 + body.readUInt32BE(at + 4));
  }
  const key = ssh2.utils.parseKey(half || (await readKeyFile(`${file}.pub`)));
  return key instanceof Error ? undefined : key;
}
