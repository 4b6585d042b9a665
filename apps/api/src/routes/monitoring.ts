import {
  backupStatus,
  type JobStatus,
  jobStatuses,
  type LiveRun,
  type RunStatus,
  type StatusReport,
} from '@holdfast/jobs';
import { z } from 'zod';
import type { Api } from '../http/api.js';
import { Status } from '../schemas/status.js';
import type { Services } from '../services.js';

const METRICS_TYPE = 'text/plain; version=0.0.4; charset=utf-8';
const WHOLE_HISTORY = 20_000;

interface Facts {
  job: JobStatus;
  success: LiveRun | undefined;
  failures: LiveRun[];
}

const seconds = (time: string | null | undefined): number => Date.parse(time ?? '') / 1000;
const figure = (run: LiveRun | undefined, field: string): number => Number(Object(run?.result)[field]);

/** A figure that is not known yet is left out, except the time of the last success, so that alerts on its age fire. */
const GAUGES: [name: string, help: string, value: (facts: Facts) => number][] = [
  ['last_success_timestamp_seconds', 'When the last good run ended, or 0.', ({ job }) => seconds(job.lastSuccess) || 0],
  [
    'last_duration_seconds',
    'How long the last good run took.',
    ({ success }) => Math.round((seconds(success?.finishedAt) - seconds(success?.startedAt)) * 1000) / 1000,
  ],
  ['last_size_bytes', 'The size of the files in its snapshot.', ({ success }) => figure(success, 'bytes')],
  ['last_read_bytes', 'What it read from the sources.', ({ success }) => figure(success, 'bytesRead')],
  ['last_stored_bytes', 'What it added to the repository.', ({ success }) => figure(success, 'bytesStored')],
  ['failures', 'Failed or interrupted runs in the history.', ({ failures }) => failures.length],
  [
    'consecutive_failures',
    'Failed or interrupted runs since the last good one.',
    ({ failures, success }) => failures.filter(({ id }) => id > (success?.id ?? 0)).length,
  ],
  ['running', 'Whether it is running now.', ({ job }) => Number(job.running)],
  ['overdue', 'Whether a scheduled time has gone by with no success since.', ({ job }) => Number(job.overdue)],
  ['open_alarms', 'Alarms that nobody has acknowledged.', ({ job }) => job.alarms.length],
  ['next_run_timestamp_seconds', 'When it is next due.', ({ job }) => seconds(job.nextRun)],
];

async function metrics({ access, runs }: Services): Promise<string> {
  const config = access.config.path ?? undefined;
  const jobs = (await jobStatuses(access)).map((job): Facts => {
    const latest = (statuses: RunStatus[], limit: number): LiveRun[] =>
      runs.list({ job: job.name, config, kind: 'backup', statuses, limit }).runs;
    return {
      job,
      success: latest(['succeeded', 'warnings'], 1)[0],
      failures: latest(['failed', 'interrupted'], WHOLE_HISTORY),
    };
  });
  const label = ({ job }: Facts): string => job.name.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n');
  const lines = GAUGES.flatMap(([suffix, help, value]) => {
    const name = `holdfast_job_${suffix}`;
    const known = jobs.filter((facts) => Number.isFinite(value(facts)));
    return [
      `# HELP ${name} ${help}`,
      `# TYPE ${name} gauge`,
      // Prometheus keeps the label `job` for itself.
      ...known.map((facts) => `${name}{name="${label(facts)}"} ${value(facts)}`),
    ];
  });
  return `${lines.join('\n')}\n`;
}

export function monitoringRoutes(api: Api, services: Services): void {
  const tags = ['Monitoring'];
  const Health = z.object({ status: z.literal('ok') }).describe('It is up.');
  api.get(
    '/healthz',
    {
      schema: {
        tags,
        operationId: 'getHealth',
        summary: 'Tell that the server is up',
        security: [],
        response: { 200: Health },
      },
    },
    async () => ({ status: 'ok' as const }),
  );

  // Requests that overlap share one look, so that a monitor cannot pile up processes on a dead destination.
  let looking: Promise<StatusReport> | undefined;
  const closing = new AbortController();
  api.addHook('preClose', async () => closing.abort());
  api.get(
    '/v1/status',
    {
      schema: {
        tags,
        operationId: 'getStatus',
        summary: 'Tell whether each job and backup set is safe',
        querystring: z.strictObject({}),
        response: { 200: Status },
      },
    },
    () => {
      looking ??= backupStatus({ ...services.access, prompt: undefined, signal: closing.signal }).finally(() => {
        looking = undefined;
      });
      return looking;
    },
  );

  const text = { description: "Prometheus's text format.", content: { 'text/plain': { schema: z.string() } } };
  api.get(
    '/metrics',
    { schema: { tags, operationId: 'getMetrics', summary: "Give each job's figures", response: { 200: text } } },
    async (_, reply) => reply.type(METRICS_TYPE).send(await metrics(services)),
  );
}
