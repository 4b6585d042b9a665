// What a file may allow when it cannot have its group or its ACL: to nobody more than before.
import { type AclEntry, AclTag } from '@holdfast/system';

export interface Permissions {
  mode: number;
  /** With one, the mode's bits for the group are its mask. */
  acl: AclEntry[] | undefined;
}

/** What every entry of these kinds allows. */
function least({ acl = [] }: Permissions, ...tags: number[]): number {
  return acl.reduce((all, { tag, allows }) => (tags.includes(tag) ? all & allows : all), 7);
}

const withBits = (mode: number, group: number, others: number): number => (mode & ~0o77) | (group << 3) | others;

/** Writing an ACL sets the mode too, so the two must agree. */
export function aclForMode({ mode, acl }: Permissions): AclEntry[] | undefined {
  const middle = acl?.some(({ tag }) => tag === AclTag.mask) ? AclTag.mask : AclTag.ownGroup;
  const shifts = { [AclTag.owner]: 6, [middle]: 3, [AclTag.others]: 0 } as Record<number, number>;
  return acl?.map((entry) => (entry.tag in shifts ? { ...entry, allows: (mode >> shifts[entry.tag]!) & 7 } : entry));
}

/** The old group's members become others, and some of the others become the group. */
export function inAnotherGroup(given: Permissions): Permissions {
  const { mode, acl } = given;
  const mask = (mode >> 3) & 7;
  const both = mask & mode & least(given, AclTag.ownGroup);
  const allows = both & least(given, AclTag.group);
  return {
    mode: withBits(mode, acl?.some(({ tag }) => tag === AclTag.mask) ? mask : both, both),
    acl: acl?.map((entry) => (entry.tag === AclTag.ownGroup ? { ...entry, allows } : entry)),
  };
}

/** The mask is not the group's to have, and whoever an entry held back must not get in another way. */
export function modeWithoutAcl(given: Permissions): number {
  const { mode, acl } = given;
  if (!acl) return mode;
  const mask = (mode >> 3) & 7;
  const others = mode & mask & least(given, AclTag.user, AclTag.group);
  return withBits(mode, mask & least(given, AclTag.ownGroup, AclTag.user), others);
}
