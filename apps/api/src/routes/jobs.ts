import { jobStatuses } from '@holdfast/jobs';
import { z } from 'zod';
import type { Api } from '../http/api.js';
import { Text } from '../schemas/fields.js';
import { pageOf, paging, sliceOf, toPage } from '../schemas/paging.js';
import { ACCEPTED, accept } from '../schemas/run.js';
import { Job } from '../schemas/status.js';
import type { Services } from '../services.js';

export function jobRoutes(api: Api, services: Services): void {
  const { access, runs } = services;
  const tags = ['Jobs'];
  const params = z.object({ job: Text });

  api.get(
    '/v1/jobs',
    {
      schema: {
        tags,
        operationId: 'listJobs',
        summary: 'List the jobs',
        querystring: z.strictObject(paging),
        response: { 200: pageOf(Job) },
      },
    },
    async ({ query }) => {
      const { offset, limit } = sliceOf(query);
      const { jobs } = access.config;
      const items = await jobStatuses(access, jobs.slice(offset, offset + limit));
      return toPage({ items, next: offset + limit < jobs.length ? offset + limit : null });
    },
  );

  api.get(
    '/v1/jobs/:job',
    { schema: { tags, operationId: 'getJob', summary: "Get a job's status", params, response: { 200: Job } } },
    async ({ params }) => (await jobStatuses(access, [services.job(params.job)]))[0]!,
  );

  api.post(
    '/v1/jobs/:job/run',
    { schema: { tags, operationId: 'runJob', summary: 'Start a job', params, response: ACCEPTED } },
    async ({ params }, reply) =>
      accept(reply, runs.submit('job', { estimate: true }, { job: services.job(params.job), origin: 'api' })),
  );
}
