import { accountNames, type Entry, type Snapshot } from '@holdfast/repository';
import { type AccountKind, accountKindOf, decodeAcl, encodeAcl, findAccounts, isAcl } from '@holdfast/system';
import { isRoot, type Metadata, NOBODY } from './metadata.js';

interface Change {
  id: number;
  /** Until it has been said. */
  message: string | undefined;
}

/** The stored numbers that call for another number here, or for a word. */
function changesFor(snapshot: Snapshot, kind: AccountKind): Map<number, Change> {
  const names = accountNames(snapshot, kind);
  // Root is root under any name.
  names.delete(0);
  const own = kind === 'user' ? process.getuid?.() : process.getgid?.();
  const here = findAccounts(kind, [...names].flat());
  const changes = new Map<number, Change>();
  for (const [id, name] of own === undefined ? [] : names) {
    const [named, holder] = [here.get(name), here.get(id)];
    if (named?.id === id) continue;
    const missing = `This machine has no ${kind} ${name}`;
    if (named) changes.set(id, { id: named.id, message: `The ${kind} ${name} was ${id}, and is ${named.id} here.` });
    else if (!holder || id === own) changes.set(id, { id, message: `${missing}, so its number ${id} is kept.` });
    else {
      const remedy = 'Create it and restore again with --overwrite, or add --numeric-owner.';
      const message = `${missing}, and its number ${id} is ${holder.name}'s, who gets nothing in its place. ${remedy}`;
      changes.set(id, { id: NOBODY, message });
    }
  }
  return changes;
}

/** Turns a snapshot's users and groups into this machine's, by name. */
export class Owners {
  readonly #changes: Record<AccountKind, Map<number, Change>> | undefined;
  readonly #say: (message: string, isLoss: boolean) => void;

  /** `say` hears once of each account that is met and is not the same here. */
  constructor(snapshot: Snapshot, numeric: boolean | undefined, say: (message: string, isLoss: boolean) => void) {
    if (!numeric) this.#changes = { user: changesFor(snapshot, 'user'), group: changesFor(snapshot, 'group') };
    this.#say = say;
  }

  metadataOf({ mode, uid, gid, mtime, mtimeNanos, attributes }: Entry, inheritsAcl: boolean): Metadata {
    // Copies, since a view would drag its whole block to the other thread.
    const copies = attributes?.map(({ name, value }) => ({
      name,
      value: (isAcl(name) && this.#acl(value)) || Buffer.from(new Uint8Array(value).buffer),
    }));
    [uid, gid] = [this.#id('user', uid, isRoot), this.#id('group', gid, isRoot)];
    return { mode, uid, gid, mtime, mtimeNanos, attributes: copies, inheritsAcl };
  }

  /** `couldGive` is whether this process could have given the account what was its. */
  #id(kind: AccountKind, id: number, couldGive: boolean): number {
    const change = this.#changes?.[kind].get(id);
    if (!change) return id;
    if (change.message && (couldGive || kind === 'group')) {
      this.#say(change.message, couldGive && change.id === NOBODY);
      change.message = undefined;
    }
    return change.id;
  }

  #acl(value: Buffer): Buffer | undefined {
    const entries = decodeAcl(value)?.map((entry) => {
      const kind = accountKindOf(entry);
      return kind ? { ...entry, id: this.#id(kind, entry.id, true) } : entry;
    });
    return entries && encodeAcl(entries.filter(({ id }) => id !== NOBODY));
  }
}
