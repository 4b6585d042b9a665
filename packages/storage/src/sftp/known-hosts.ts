import { createHash, createHmac } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { StorageError } from '../error.js';
import { printable } from '../remote/network-fault.js';
import type { SshServer } from './address.js';

interface Entry {
  file: string;
  type: string;
  key: Buffer;
  revoked: boolean;
}

const SIGNATURES_BY_KEY_TYPE = {
  'ssh-ed25519': ['ssh-ed25519'],
  'ecdsa-sha2-nistp256': ['ecdsa-sha2-nistp256'],
  'ecdsa-sha2-nistp384': ['ecdsa-sha2-nistp384'],
  'ecdsa-sha2-nistp521': ['ecdsa-sha2-nistp521'],
  'ssh-rsa': ['rsa-sha2-512', 'rsa-sha2-256'],
} as const;

export type HostKeyAlgorithm = (typeof SIGNATURES_BY_KEY_TYPE)[keyof typeof SIGNATURES_BY_KEY_TYPE][number];

function namesHost(patterns: string, name: string): boolean {
  if (patterns.startsWith('|1|')) {
    const [salt = '', hash] = patterns.slice(3).split('|');
    return createHmac('sha1', Buffer.from(salt, 'base64')).update(name).digest('base64') === hash;
  }
  const matching = patterns.split(',').filter((pattern) => {
    const escaped = pattern.replace(/^!/, '').replace(/[^\w*?]/g, '\\$&');
    return new RegExp(`^${escaped.replace(/\*+/g, '.*').replaceAll('?', '.')}$`, 'i').test(name);
  });
  return matching.length > 0 && !matching.some((pattern) => pattern.startsWith('!'));
}

const recordedName = ({ host, port }: SshServer): string => (port === 22 ? host : `[${host}]:${port}`);

export interface HostRecord {
  mainFile: string;
  revokedIn: string | undefined;
  /** The file that holds another key for the host. */
  changedFrom: string | undefined;
  /** The command that records the key, where ssh-keyscan cannot. */
  add?: string | undefined;
}

export function hostKeyRefusal(server: SshServer, fingerprint: string, record: HostRecord): StorageError {
  const { mainFile, revokedIn, changedFrom } = record;
  const name = recordedName(server);
  const refuse = (state: string, hint: string) =>
    new StorageError('denied', `The host key of ${name} ${state}. It is ${fingerprint}.`, { hint });
  if (revokedIn) return refuse(`is revoked in ${printable(revokedIn)}`, 'Ask whoever runs the server for a new key.');
  const add = record.add ?? `ssh-keyscan -p ${server.port} ${server.host} >> "${mainFile}"`;
  if (!changedFrom) {
    return refuse(
      `is unknown: it is not in ${mainFile}`,
      `Confirm that fingerprint with whoever runs the server, then add it: ${add}`,
    );
  }
  return refuse(
    `has changed from the one in ${changedFrom}`,
    'Someone may be posing as the server. If whoever runs it confirms that fingerprint, replace the key: ' +
      `ssh-keygen -R "${name}" -f "${changedFrom}" && ${add}`,
  );
}

/** What OpenSSH's known_hosts files say about one server. */
export class KnownHost {
  readonly #address: SshServer;
  readonly #name: string;
  readonly #mainFile: string;
  readonly #entries: Entry[] = [];

  private constructor(address: SshServer, mainFile: string) {
    this.#address = address;
    this.#name = recordedName(address);
    this.#mainFile = mainFile;
  }

  /** A missing file knows no hosts. */
  static async read(address: SshServer, files: [string, ...string[]]): Promise<KnownHost> {
    const known = new KnownHost(address, files[0]);
    for (const file of files) {
      const text = await readFile(file, 'utf8').catch((cause: NodeJS.ErrnoException) => {
        if (cause.code === 'ENOENT') return '';
        throw new StorageError('invalid', `Cannot read the known hosts in ${file} (${cause.code}).`, {
          hint: 'Give a readable known_hosts file with --ssh-known-hosts.',
          cause,
        });
      });
      for (const line of text.split('\n')) {
        const fields = line.trim().split(/\s+/);
        const marker = fields[0]?.startsWith('@') ? fields.shift() : undefined;
        const [patterns = '', type = '', key] = fields;
        const usable = key && !patterns.startsWith('#') && (!marker || marker === '@revoked');
        if (usable && namesHost(patterns, known.#name)) {
          known.#entries.push({ file, type, key: Buffer.from(key, 'base64'), revoked: marker !== undefined });
        }
      }
    }
    return known;
  }

  get isOnRecord(): boolean {
    return this.#entries.some((entry) => !entry.revoked);
  }

  /** Those of the keys on record come first, or a server with several keys could show one that looks like a change. */
  get algorithms(): HostKeyAlgorithm[] {
    const onRecord = (type: string) => Number(this.#entries.some((entry) => entry.type === type && !entry.revoked));
    return Object.entries(SIGNATURES_BY_KEY_TYPE)
      .sort(([a], [b]) => onRecord(b) - onRecord(a))
      .flatMap(([, algorithms]) => [...algorithms]);
  }

  /** Why the key that the server showed must be refused, if it must. */
  objectionTo(key: Buffer): StorageError | undefined {
    const same = this.#entries.filter((entry) => entry.key.equals(key));
    const revoked = same.find((entry) => entry.revoked);
    if (same.length > 0 && !revoked) return undefined;

    const fingerprint = `SHA256:${createHash('sha256').update(key).digest('base64').replace(/=+$/, '')}`;
    return hostKeyRefusal(this.#address, fingerprint, {
      mainFile: this.#mainFile,
      revokedIn: revoked?.file,
      changedFrom: this.#entries.find((entry) => !entry.revoked)?.file,
    });
  }
}
