import { copyTargets, type Job } from '../config/config.js';

export type QueuedOperation = 'job' | 'restore' | 'rotate' | 'prune' | 'check' | 'copy';

/** Something that a run uses. Leases keep a repository safe; these only spare runs from failing on each other's. */
export interface Claim {
  on: string;
  alone: boolean;
}

export function claimsOf(operation: string, repository: string, job: Job | undefined): Claim[] {
  const claims = [{ on: `repository ${repository}`, alone: operation === 'rotate' || operation === 'prune' }];
  if (operation === 'job' || operation === 'copy') claims.push({ on: `job ${job?.name}`, alone: true });
  for (const { location } of job && operation === 'copy' ? copyTargets(job) : [])
    claims.push({ on: `repository ${location}`, alone: false });
  // One restore could put a symbolic link into a target that another has already examined.
  if (operation === 'restore') claims.push({ on: 'restoring', alone: true });
  return claims;
}

export function conflict(first: Claim[], second: Claim[]): boolean {
  return first.some((a) => second.some((b) => a.on === b.on && (a.alone || b.alone)));
}
