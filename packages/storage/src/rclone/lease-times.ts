import { LEASES, type StoredObject } from '../contract.js';
import type { Attempt } from '../remote/attempt.js';
import type { RcloneClient } from './client.js';

const STAMP = /^locks\/seen\.(\d+)\.(.+)$/;

/**
 * Gives leases the times that rclone's listings lack. A newer rclone tells an object's time when asked. With an older one,
 * whoever first lists a lease stamps it: an empty file beside it has that moment in its name. A holder lists right after
 * it writes, and a stamp that is late or missing only makes a lease look younger.
 */
export class LeaseTimes {
  readonly #client: RcloneClient;
  /** The key of each lease's stamp. */
  readonly #stamps = new Map<string, string>();

  constructor(client: RcloneClient) {
    this.#client = client;
  }

  /** Dates the leases in a listing of their folder, and leaves out the stamps. */
  async date(listed: StoredObject[], attempt: Attempt): Promise<StoredObject[]> {
    const leases = listed.filter(({ key }) => !STAMP.test(key));
    const stamped = new Map<string, number>();
    for (const { key } of listed) {
      const [, time, name] = STAMP.exec(key) ?? [];
      if (!name) continue;
      if (leases.some((lease) => lease.key === LEASES + name)) {
        stamped.set(LEASES + name, Number(time));
        this.#stamps.set(LEASES + name, key);
      } else await mayFail(this.#client.remove(key, attempt), attempt);
    }
    return Promise.all(
      leases.map(async ({ key, size, modified: now }) => {
        const modified = await this.#askOrStamp(key, now, stamped.get(key), attempt);
        return { key, size, modified };
      }),
    );
  }

  /** Removes the stamp of a lease that is gone. */
  async forget(key: string, attempt: Attempt): Promise<void> {
    const stamp = this.#stamps.get(key);
    this.#stamps.delete(key);
    if (stamp) await mayFail(this.#client.remove(stamp, attempt), attempt);
  }

  /** Any client can write a stamp, so rclone's own word comes first. */
  async #askOrStamp(key: string, now: number, stamped: number | undefined, attempt: Attempt): Promise<number> {
    const headers = await this.#client.head(key, attempt);
    const told = Date.parse(headers?.['last-modified'] ?? '');
    if (told > 0) return told;
    if (stamped !== undefined) return stamped;
    if (headers) {
      const stamp = `${LEASES}seen.${now}.${key.slice(LEASES.length)}`;
      this.#stamps.set(key, stamp);
      await mayFail(this.#client.write(stamp, new Uint8Array(0), attempt), attempt);
    }
    return now;
  }
}

/** A reader may have no right to write. */
const mayFail = (chore: Promise<void>, attempt: Attempt): Promise<void> =>
  chore.catch(() => attempt.signal.throwIfAborted());
