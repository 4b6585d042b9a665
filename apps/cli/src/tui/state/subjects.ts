import type { Job } from '@holdfast/jobs';
import { ownHosts } from '@holdfast/jobs';
import type { Snapshot } from '@holdfast/repository';
import { ofHost, upToNow } from '@holdfast/repository';
import type { Place } from './place.js';
import type { Workspace } from './workspace.js';

/** A row of the overview: a job, or a backup set that no job describes. */
export interface Subject {
  name: string;
  setName: string;
  job: Job | undefined;
}

/** The jobs, then the other sets of the repository in view. */
export function subjectsOf(workspace: Workspace, place: Place): Subject[] {
  const { jobs } = workspace.access.config;
  const sets = new Set(place.snapshots.map(({ name }) => name));
  for (const job of jobs) if (workspace.locationOf(job) === place.location) sets.delete(job.setName);
  return [
    ...jobs.map((job) => ({ name: job.name, setName: job.setName, job })),
    ...[...sets].sort().map((name) => ({ name, setName: name, job: undefined })),
  ];
}

export const snapshotsOf = (place: Place, setName: string | undefined): Snapshot[] =>
  place.snapshots.filter(({ name }) => name === setName);

/** The snapshots that say how a set stands here: this host's if it has any, and none that is dated in the future. */
export function ownSnapshotsOf({ access }: Workspace, place: Place, setName: string | undefined): Snapshot[] {
  const all = snapshotsOf(place, setName);
  const own = ofHost(all, ...ownHosts(access.config, setName));
  return upToNow(access, own.length > 0 ? own : all);
}
