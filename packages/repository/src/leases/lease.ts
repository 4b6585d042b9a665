import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { isStorageFault, listAll, type StoredObject } from '@holdfast/storage';
import { HoldfastError, isRunning, machineIdentity, processToken } from '@holdfast/system';
import { deriveBytes, sealJson, unsealJson } from '../format/seal.js';
import type { Repository } from '../opening/repository.js';
import { withGrace } from './grace.js';

const RENEW_MS = 60_000;
const TRUST_MS = 1000;
const STALE_MS = 10 * 60_000;
/** All that a decision needs is in the name, so a lease also works as an empty file on a disk that is full. */
const NAME = /^locks\/(shared|exclusive)\.([0-9a-f]{16})\.(\d+-\d+)\.([0-9a-f]+)\.\d+$/;

export interface LeaseOptions {
  /** Named to whoever has to wait, such as `backup`. */
  operation: string;
  exclusive?: boolean;
  /** How long to wait for a conflicting lease, in milliseconds. */
  wait?: number;
  signal?: AbortSignal | undefined;
}

export interface SeenLease extends StoredObject {
  exclusive: boolean;
  holder: string;
  /** Its process is known to have ended. */
  dead: boolean;
}

/** Leases that this process has let go of but could not remove. It need not wait for them to lapse. */
const abandoned = new Set<string>();

function machineTag(repository: Repository): string {
  return deriveBytes(repository.master, Buffer.from(machineIdentity()), 'machine', 8).toString('hex');
}

export async function listLeases(repository: Repository, signal?: AbortSignal): Promise<SeenLease[]> {
  const here = machineTag(repository);
  return (await listAll(repository.storage, 'locks/', { signal })).flatMap((object) => {
    const [, kind, machine, process, holder] = NAME.exec(object.key) ?? [];
    if (!holder) return [];
    const dead = abandoned.has(holder) || (machine === here && !isRunning(process!));
    return [{ ...object, exclusive: kind === 'exclusive', holder, dead }];
  });
}

export async function describeLease(repository: Repository, lease: SeenLease, signal?: AbortSignal): Promise<string> {
  try {
    const { operation, host, pid, started } = unsealJson(
      repository.master,
      'lease',
      await repository.storage.get(lease.key, { signal }),
    );
    return `${/^[aeiou]/.test(String(operation)) ? 'an' : 'a'} ${operation} on ${host} (process ${pid}, since ${started})`;
  } catch {
    return lease.exclusive ? 'a prune or repair' : 'another operation';
  }
}

async function busyWith(repository: Repository, rival: SeenLease, signal?: AbortSignal): Promise<HoldfastError> {
  const hint =
    'Try again when it has finished. If it was killed, its lease lapses in 10 minutes, or run `holdfast unlock --all`.';
  return new HoldfastError(
    'busy',
    `The repository is busy with ${await describeLease(repository, rival, signal)}.`,
    hint,
  );
}

/**
 * Keeps prune away from everything else. Each side writes its lease and then lists, so of two that start together at least
 * one sees the other. Safety rests on no clock: a lease that looks stale is deleted before it is ignored, and a holder
 * believes in its lease only while the object is still there. So a laptop that wakes finds out whether it was overruled.
 */
export class Lease {
  readonly #repository: Repository;
  readonly #options: LeaseOptions;
  readonly #holder = randomBytes(8).toString('hex');
  readonly #started: number;
  /** The newest last. The one before it is kept too, lest a listing that overlaps a renewal see neither. */
  readonly #keys: string[] = [];
  #generation = 0;
  #renewedAt = 0;
  #confirmedAt = Number.NEGATIVE_INFINITY;
  #confirming: Promise<void> | undefined;
  #lost = false;
  #released = false;
  #cancelTimer: (() => void) | undefined;
  #busy: Promise<unknown> = Promise.resolve();

  private constructor(repository: Repository, options: LeaseOptions) {
    this.#repository = repository;
    this.#options = options;
    this.#started = repository.clock.now();
  }

  static async take(repository: Repository, options: LeaseOptions): Promise<Lease> {
    const deadline = performance.now() + (options.wait ?? 0);
    let lease: Lease | undefined;
    try {
      for (let pause = 100; ; pause = Math.min(pause * 1.5, 2000)) {
        if (!lease) {
          lease = new Lease(repository, options);
          await lease.#write();
          lease.#keepAlive();
        }
        const rival = await lease.#rival();
        if (!rival) return lease;
        if (performance.now() >= deadline) {
          throw await busyWith(repository, rival, options.signal);
        }
        // A shared lease stays while it waits, so that one prune after another cannot starve a backup.
        if (options.exclusive) {
          await lease.release();
          lease = undefined;
        }
        await sleep(pause * (0.5 + Math.random()), undefined, { signal: options.signal });
      }
    } catch (error) {
      await lease?.release();
      throw error;
    }
  }

  /** For reading, which must go on where no lease can be had: on read-only media, or during a prune. */
  static async takeIfPossible(repository: Repository, options: LeaseOptions): Promise<Lease | undefined> {
    try {
      return await Lease.take(repository, options);
    } catch {
      options.signal?.throwIfAborted();
      return undefined;
    }
  }

  /** For one who has no room for a lease: throws if anybody holds one. The destination's clock has passed `knownTime`. */
  static async confirmNone(repository: Repository, knownTime: number, signal?: AbortSignal): Promise<void> {
    const rival = await new Lease(repository, { operation: 'prune', exclusive: true, signal }).#rival(knownTime);
    if (rival) throw await busyWith(repository, rival, signal);
  }

  /** The time by the destination's clock, which is the only one that a lease's age is measured by. */
  static async destinationTime(repository: Repository): Promise<number> {
    await using probe = new Lease(repository, { operation: 'unlock' });
    // Where it has no room the time stays unknown, and only the leases of ended processes lapse.
    await probe.#write().catch((error: unknown) => (isStorageFault(error, 'full') ? undefined : Promise.reject(error)));
    return (await listLeases(repository)).find(({ holder }) => holder === probe.#holder)?.modified ?? 0;
  }

  static hasLapsed(lease: SeenLease, destinationTime: number): boolean {
    return lease.dead || destinationTime - lease.modified > STALE_MS;
  }

  /** Throws unless the lease has been held without a gap until now. */
  confirm(): Promise<void> {
    const check = this.#busy.then(async () => {
      const { signal } = this.#options;
      const current = this.#keys.at(-1);
      // A bucket that has gone over its quota takes no renewal. The last one serves for as long as it cannot look stale.
      const isYoung = (): boolean => Math.abs(this.#repository.clock.now() - this.#renewedAt) < STALE_MS / 2;
      if (!this.#lost && this.#isDue())
        await this.#write().catch((error: unknown) =>
          isStorageFault(error, 'full') && isYoung() ? undefined : Promise.reject(error),
        );
      this.#lost ||= !(await listAll(this.#repository.storage, 'locks/', { signal })).some(
        ({ key }) => key === current,
      );
      if (this.#lost) {
        const message = `This ${this.#options.operation} lost its lease, as happens when a machine sleeps while another prunes.`;
        throw new HoldfastError('failed', message, 'Run it again. Every finished snapshot is whole.');
      }
      this.#confirmedAt = performance.now();
      for (; this.#keys.length > 2; this.#keys.shift())
        await this.#repository.storage.delete(this.#keys[0]!, { signal });
    });
    this.#busy = check.catch(() => {});
    return check;
  }

  /**
   * Like `confirm`, but cheap enough for every delete: it asks the destination only if the lease could have gone stale, or
   * was last seen there over a second ago, since `unlock --all` can remove it at any time.
   */
  async confirmIfDue(): Promise<void> {
    if (this.#lost || this.#isDue() || performance.now() - this.#confirmedAt > TRUST_MS) {
      // Deletes that run side by side share one look.
      this.#confirming ??= this.confirm().finally(() => {
        this.#confirming = undefined;
      });
      await this.#confirming;
    }
  }

  /** Never throws: a lease that cannot be removed lapses by itself. */
  async release(): Promise<void> {
    this.#released = true;
    this.#cancelTimer?.();
    await this.#busy;
    if (!(await this.#remove(this.#keys.splice(0)))) abandoned.add(this.#holder);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.release();
  }

  /** Whether all of them went. */
  #remove(keys: readonly string[]): Promise<boolean> {
    return withGrace(this.#options.signal, async (options) => {
      const failures: unknown[] = [];
      for (const key of keys)
        await this.#repository.storage.delete(key, options).catch((error) => failures.push(error));
      return failures.length === 0;
    });
  }

  #isDue(): boolean {
    return Math.abs(this.#repository.clock.now() - this.#renewedAt) >= RENEW_MS;
  }

  #keepAlive(): void {
    if (this.#released || this.#lost) return;
    this.#cancelTimer = this.#repository.clock.after(RENEW_MS / 2, () => {
      const again = (): void => this.#keepAlive();
      if (this.#isDue()) this.confirm().then(again, again);
      else again();
    });
  }

  async #write(): Promise<void> {
    const { storage, master, clock } = this.#repository;
    const { operation, exclusive, signal } = this.#options;
    const now = clock.now();
    const kind = exclusive ? 'exclusive' : 'shared';
    const key = `locks/${kind}.${machineTag(this.#repository)}.${processToken()}.${this.#holder}.${this.#generation++}`;
    const started = new Date(this.#started).toISOString();
    const record = sealJson(master, 'lease', { version: 1, operation, host: hostname(), pid: process.pid, started });
    try {
      await storage
        .put(key, record, { signal })
        .catch((error: unknown) =>
          isStorageFault(error, 'full') ? storage.put(key, new Uint8Array(0), { signal }) : Promise.reject(error),
        );
    } catch (error) {
      // The write may have landed all the same.
      if (!(await this.#remove([key]))) this.#keys.unshift(key);
      throw error;
    }
    this.#keys.push(key);
    this.#renewedAt = now;
  }

  /** A live lease that conflicts with this one. Ages are measured by the destination's clock alone. */
  async #rival(knownTime?: number): Promise<SeenLease | undefined> {
    const { exclusive, signal } = this.#options;
    const removed = new Set<string>();
    for (;;) {
      const leases = await listLeases(this.#repository, signal);
      const own = leases.filter(({ holder }) => holder === this.#holder);
      if (own.length === 0 && knownTime === undefined) {
        const message = `The destination does not list the lease that this ${this.#options.operation} has written, so it may be hiding others.`;
        throw new HoldfastError('destination', message, 'Check that locks/ there can be read, then run it again.');
      }
      const now = Math.max(knownTime ?? 0, ...own.map(({ modified }) => modified));
      const others = leases.filter(({ holder, key }) => holder !== this.#holder && !removed.has(key));
      const conflicts = (lease: SeenLease): boolean => Boolean(exclusive) || lease.exclusive;
      const stale = others.filter((lease) => lease.dead || (conflicts(lease) && Lease.hasLapsed(lease, now)));
      if (stale.length === 0) return others.find(conflicts);
      // List again afterwards: the holder may have woken and renewed in between.
      for (const { key } of stale) {
        await this.#repository.storage.delete(key, { signal });
        removed.add(key);
      }
    }
  }
}
