import pLimit from 'p-limit';
import { type ByteRange, isLease, LEASES, type StoredObject } from '../contract.js';
import type { StorageOptions } from '../options.js';
import { RateLimit } from '../rate-limit.js';
import type { ListCursor, ListPage, RemoteAdapter } from '../remote/adapter.js';
import { Attempt } from '../remote/attempt.js';
import { isNote } from '../upload-notes.js';
import { parseRcloneAddress } from './address.js';
import type { RcloneSettings } from './child.js';
import { RcloneClient } from './client.js';
import { GRACE_MS } from './connection.js';
import { LeaseTimes } from './lease-times.js';
import { KeyFinder } from './listing.js';
import { Uploads } from './uploads.js';

class RcloneAdapter implements RemoteAdapter {
  readonly location: string;
  /** rclone sends a whole folder in one reply. */
  readonly listingsAtOnce = 2;
  readonly #client: RcloneClient;
  readonly #keys: KeyFinder;
  readonly #leaseTimes: LeaseTimes;
  readonly #uploads: Uploads;

  constructor(settings: RcloneSettings) {
    this.location = settings.location;
    this.#client = new RcloneClient(settings);
    this.#keys = new KeyFinder(this.#client);
    this.#leaseTimes = new LeaseTimes(this.#client);
    this.#uploads = new Uploads(this.#client, this.location);
  }

  put(key: string, data: Uint8Array, _sha256: string | undefined, attempt: Attempt): Promise<void> {
    this.#keys.learn(key);
    return this.#uploads.put(key, data, attempt);
  }

  get(key: string, range: ByteRange | undefined, attempt: Attempt): Promise<Buffer> {
    return this.#client.read(key, range, attempt);
  }

  async list({ folder, dated }: ListCursor, attempt: Attempt): Promise<ListPage> {
    const list = async () => (await this.#keys.list(folder, attempt)).filter(({ key }) => !isNote(key));
    const { objects, unfinished } =
      folder === LEASES ? { objects: await list(), unfinished: [] } : await this.#uploads.sift(folder, list, attempt);
    const leases = await this.#leaseTimes.date(
      objects.filter(({ key }) => isLease(key)),
      attempt,
    );
    const others = objects.filter(({ key }) => !isLease(key));
    const told = dated ? await pLimit(16).map(others, (object) => this.#date(object, attempt)) : others;
    return { objects: told.concat(leases), unfinished, next: [] };
  }

  async delete(key: string, attempt: Attempt): Promise<void> {
    await this.#client.remove(key, attempt);
    await this.#leaseTimes.forget(key, attempt);
  }

  /** One that has gone since the listing, or that rclone failed to find, keeps the present as its time. */
  async #date(object: StoredObject, attempt: Attempt): Promise<StoredObject> {
    const headers = await this.#client.head(object.key, attempt);
    const modified = headers ? Date.parse(headers['last-modified'] ?? '') : object.modified;
    return modified > 0 ? { key: object.key, size: object.size, modified } : object;
  }

  async close(): Promise<void> {
    if (this.#client.isConnected) {
      using attempt = new Attempt({
        location: this.location,
        isRetry: false,
        stallMilliseconds: GRACE_MS,
        limit: new RateLimit(),
        signal: AbortSignal.timeout(GRACE_MS),
      });
      await this.#uploads.tidy(attempt);
    }
    await this.#client.close();
  }
}

export function openRclone(location: string, options: StorageOptions): RemoteAdapter {
  const env = options.env ?? process.env;
  const command = (options.rcloneCommand ?? env.HOLDFAST_RCLONE_COMMAND)?.trim() || undefined;
  return new RcloneAdapter({ ...parseRcloneAddress(location, command !== undefined), command, env });
}
