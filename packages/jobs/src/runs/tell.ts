import type { Warning } from '@holdfast/system';
import type { Access } from '../config/access.js';
import type { Recipient } from '../config/salvage.js';
import { RunHistory } from './history.js';
import { alarmsOf, type News, newsOf, testNews } from './news.js';
import { COMPLETED, type Run } from './run.js';

const KILLED = {
  code: 'failed',
  message: 'Its process was killed, or the machine went down.',
  hint: 'Run the job again. Every finished snapshot is whole.',
} as const;

async function post({ onNotice }: Access, { webhook }: Recipient, news: News): Promise<string | undefined> {
  const miss = webhook && (await (await import('./webhook.js')).notify(webhook, news));
  if (miss) onNotice?.(miss);
  return miss;
}

const show = async ({ env }: Access, news: News): Promise<string | undefined> =>
  (await import('./desktop.js')).showOnDesktop(news, env);

/** A drive that is away fails every run of the day, and one notification says as much as all of them. */
function isOldNews(history: RunHistory, run: Run): boolean {
  const query = { job: run.job ?? undefined, config: run.config ?? undefined, kind: 'backup' } as const;
  const earlier = history.latest({ ...query, before: run.id, statuses: [...COMPLETED, 'failed'] });
  if (!run.error?.away || !earlier?.error?.away || earlier.origin !== 'schedule') return false;
  return new Date(earlier.queuedAt).toDateString() === new Date(run.queuedAt).toDateString();
}

/** Returns why the webhook missed it, if it did. */
export function tellStart(access: Access, job: Recipient, run: Run): Promise<string | undefined> {
  return post(access, job, newsOf(run));
}

/** Tells the webhook how a run ended, or failing that the desktop, and adds any miss to the run's record. */
export async function tellEnd<Ended extends Run>(
  access: Access,
  history: RunHistory,
  job: Recipient,
  run: Ended,
  missedStart?: string,
): Promise<Ended> {
  const news = newsOf(run, job.webhook?.warnings);
  const missed = await post(access, job, news);
  for (const message of [missedStart, missed]) {
    if (!message) continue;
    if (run.result) (run.result as { notes: Warning[] }).notes.push({ path: job.name, message });
    if (run.error) run.error = { ...run.error, message: `${run.error.message} ${message}` };
    history.amend(run);
  }
  const isUnheard = run.origin === 'schedule' && (missed !== undefined || !job.webhook?.failure);
  const isBad = run.status === 'failed' || run.status === 'interrupted' || alarmsOf(run) > 0;
  if (isUnheard && isBad && job.desktop !== false && !isOldNews(history, run)) await show(access, news);
  return run;
}

/** Tells of each job whose latest run died unheard. Giving that run its error marks it as told. */
export async function tellOfKilledRuns(access: Access): Promise<void> {
  const { path, jobs } = access.config;
  using history = new RunHistory(access);
  const killed = jobs.flatMap((job) => {
    const query = { job: job.name, config: path ?? undefined, kind: 'backup' } as const;
    const last = history.latest({ ...query, statuses: [...COMPLETED, 'failed', 'interrupted'] });
    if (last?.status !== 'interrupted' || last.error) return [];
    const run = { ...last, error: KILLED };
    history.amend(run);
    return [{ job, run }];
  });
  await Promise.all(killed.map(({ job, run }) => tellEnd(access, history, job, run)));
}

export interface NotifyTest {
  job: string;
  /** `desktop`, or the style of the webhook. */
  via: string;
  event: News['event'];
  /** Why it did not arrive. */
  problem: string | null;
}

/** Sends a test by the way that a job's news would go. A monitor takes it for the real thing, so a success is sent only on request. */
export async function testNotification(
  access: Access,
  job: Recipient,
  event: 'success' | 'failure',
): Promise<NotifyTest> {
  const news = testNews(job.name, event);
  const sent = (via: string, problem?: string): NotifyTest => ({ job: job.name, via, event, problem: problem ?? null });
  if (job.webhook?.[event]) return sent(job.webhook.style, await post({ config: access.config }, job, news));
  if (event === 'success') return sent('nothing', 'No webhook hears of its successes.');
  return job.desktop === false
    ? sent('nothing', 'It has no webhook for failures, and desktop is false.')
    : sent('desktop', await show(access, news));
}
