import { backupStatus, type Contact, holdingsOf, type Job, type StatusReport } from '@holdfast/jobs';
import { systemClock } from '@holdfast/system';
import { useEffect, useState } from 'react';
import { useStore } from '../state/store.js';
import { useWorkspace } from '../state/workspace.js';
import { type Loaded, useLoad } from '../ui/use-load.js';

const STATES = { open: 'answers', locked: 'locked', away: 'away', opening: 'unknown' } as const;

/** What `holdfast status` would say, from the repositories that the interface holds open. */
export function useStatus(): Loaded<StatusReport> {
  const workspace = useWorkspace();
  const { access, tick } = workspace;
  const { running } = useStore(workspace.tasks);
  const [changes, setChanges] = useState(0);
  useEffect(() => {
    const jobs = access.config.jobs.length > 0 ? access.config.jobs : [undefined];
    const stops = jobs.map((job) => workspace.place(job).subscribe(() => setChanges((count) => count + 1)));
    return () => {
      for (const stop of stops) stop();
    };
  }, [workspace, access]);

  const contact = (job: Job | undefined): Contact => {
    const { state, problem, repository } = workspace.place(job);
    const holdings = repository && holdingsOf(repository, (access.clock ?? systemClock).now());
    return { state: STATES[state], problem, holdings };
  };
  return useLoad(() => backupStatus(access, { contact }), [access, running, tick, changes]);
}
