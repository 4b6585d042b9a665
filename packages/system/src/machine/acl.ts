// Linux keeps an ACL in an extended attribute: a version, then eight bytes for each entry, in order.

export const ACCESS_ACL = 'system.posix_acl_access';
export const DEFAULT_ACL = 'system.posix_acl_default';

export const AclTag = { owner: 1, user: 2, ownGroup: 4, group: 8, mask: 16, others: 32 } as const;

export interface AclEntry {
  tag: number;
  /** Read, write and execute, as in a mode. */
  allows: number;
  /** Of a `user` or a `group`. */
  id: number;
}

const VERSION = 2;

export const isAcl = (name: string): boolean => name === ACCESS_ACL || name === DEFAULT_ACL;

/** Whose number an entry holds, if it holds one. */
export const accountKindOf = ({ tag }: AclEntry): 'user' | 'group' | undefined =>
  tag === AclTag.user ? 'user' : tag === AclTag.group ? 'group' : undefined;

/** Nothing, if the bytes are no ACL. */
export function decodeAcl(bytes: Uint8Array): AclEntry[] | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (bytes.length % 8 !== 4 || view.getUint32(0, true) !== VERSION) return undefined;
  return Array.from({ length: bytes.length >> 3 }, (_, at) => ({
    tag: view.getUint16(8 * at + 4, true),
    allows: view.getUint16(8 * at + 6, true),
    id: view.getUint32(8 * at + 8, true),
  }));
}

/** Sorts the entries. Of two for one account, only what both allow is left. */
export function encodeAcl(entries: readonly AclEntry[]): Buffer {
  const distinct: AclEntry[] = [];
  for (const entry of entries.toSorted((a, b) => a.tag - b.tag || a.id - b.id)) {
    const last = distinct.at(-1);
    if (last?.tag === entry.tag && last.id === entry.id) last.allows &= entry.allows;
    else distinct.push({ ...entry });
  }
  const bytes = Buffer.alloc(4 + 8 * distinct.length);
  bytes.writeUInt32LE(VERSION);
  for (const [at, { tag, allows, id }] of distinct.entries()) {
    bytes.writeUInt16LE(tag, 8 * at + 4);
    bytes.writeUInt16LE(allows, 8 * at + 6);
    bytes.writeUInt32LE(id, 8 * at + 8);
  }
  return bytes;
}
