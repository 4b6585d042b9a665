import { checkKeepPolicy, type KeepPolicy } from '@holdfast/core';
import { type Access, hostOf, jobOfSet, withConfiguredMinAge } from '@holdfast/jobs';
import { HoldfastError } from '@holdfast/system';
import { z } from 'zod';
import { type Api, signalOf } from '../http/api.js';
import { SnapshotLabel, scope, Text } from '../schemas/fields.js';
import { Keep, keepRules } from '../schemas/keep.js';
import { rotationPlan } from '../schemas/results.js';
import { ACCEPTED, accept } from '../schemas/run.js';
import type { Scope, Services } from '../services.js';

/** The queue keeps this server's runs apart. This is how long a run waits for another process's. */
const wait = 600_000;

const Plan = z.object(rotationPlan).describe('What a rotation would do.');

/** A job's own policy applies only to its own set. */
function policyOf(access: Access, given: KeepPolicy | undefined, { job, name }: Scope): KeepPolicy {
  const own = job?.setName === name ? job?.keep : undefined;
  const keep = given ? withConfiguredMinAge(access, given, { job, name }) : own;
  if (!keep) throw new HoldfastError('usage', 'There is no keep policy.', 'Give keep rules, or a job that has some.');
  checkKeepPolicy(keep);
  return keep;
}

export function upkeepRoutes(api: Api, services: Services): void {
  const { runs } = services;
  const tags = ['Upkeep'];
  const long = { tags, querystring: z.strictObject(scope), response: ACCEPTED };
  const whole = { ...long, querystring: z.strictObject({ job: scope.job }) };
  /** Another host's job of the same name has rules of its own. */
  const hostFor = (keep: KeepPolicy, { job }: Scope): string | undefined =>
    keep === job?.keep ? hostOf(services.access.config, job) : undefined;

  api.get(
    '/v1/rotate/preview',
    {
      schema: {
        tags,
        operationId: 'previewRotation',
        summary: "Show what the rules given, or the job's, would keep and remove",
        querystring: z.strictObject({ ...scope, ...keepRules(z.coerce.number().int().min(0)) }),
        response: { 200: Plan },
      },
    },
    ({ query: { job, name, host, ...rules } }, reply) => {
      const scoped = services.scope({ job, name });
      const keep = policyOf(services.access, Object.keys(rules).length > 0 ? rules : undefined, scoped);
      const input = { keep, name: scoped.name, host, preferHost: hostFor(keep, scoped), dryRun: true, prune: false };
      return scoped.repository.call('rotate', input, { signal: signalOf(reply) });
    },
  );

  api.post(
    '/v1/rotate',
    {
      schema: {
        ...long,
        operationId: 'rotate',
        summary: "Remove the snapshots that the rules given, or the job's, do not keep",
        body: z
          .strictObject({
            keep: Keep.optional(),
            prune: z.boolean().default(true).describe('Also free the space.'),
            only: z
              .array(z.string().regex(/^[0-9a-f]{64}$/, 'Must be a whole id'))
              .optional()
              .describe('Remove no snapshot but these, such as those of a preview.'),
          })
          .meta({ examples: [{ keep: { last: 10, daily: 7, monthly: 12 } }] }),
      },
    },
    async ({ query, body }, reply) => {
      const scoped = services.scope(query);
      const keep = policyOf(services.access, body.keep, scoped);
      const input = {
        keep,
        host: query.host,
        preferHost: hostFor(keep, scoped),
        prune: body.prune,
        only: body.only,
        name: scoped.name,
        wait,
      };
      return accept(reply, runs.submit('rotate', input, { job: scoped.job, origin: 'api' }));
    },
  );

  api.post(
    '/v1/adopt',
    {
      schema: {
        tags,
        operationId: 'adopt',
        summary: 'Take over the snapshots that this machine took under another name',
        querystring: z.strictObject({ job: scope.job, name: scope.name }),
        body: z
          .strictObject({ from: Text.describe('The name that it had.'), dryRun: z.boolean().optional() })
          .meta({ examples: [{ from: 'old-laptop', dryRun: true }] }),
        response: {
          200: z
            .object({
              host: z.string(),
              adopted: z.array(SnapshotLabel.extend({ id: z.string().nullable(), was: z.string() })),
            })
            .describe('Each snapshot, with its new id and its old.'),
        },
      },
    },
    ({ query, body }) => {
      const { repository, name } = services.scope(query);
      const { config } = services.access;
      return repository.call('adopt', { ...body, name, host: hostOf(config, jobOfSet(config, name)) });
    },
  );

  api.post(
    '/v1/prune',
    { schema: { ...whole, operationId: 'prune', summary: 'Free the space that no snapshot needs' } },
    async ({ query }, reply) =>
      accept(reply, runs.submit('prune', { wait }, { job: services.scope(query).job, origin: 'api' })),
  );

  api.post(
    '/v1/check',
    {
      schema: {
        ...whole,
        operationId: 'check',
        summary: 'Look for damage',
        body: z.strictObject({
          readData: z.number().gt(0).max(100).optional().describe('The percentage of file data to read and hash.'),
        }),
      },
    },
    async ({ query, body }, reply) =>
      accept(reply, runs.submit('check', { ...body, wait }, { job: services.scope(query).job, origin: 'api' })),
  );

  api.post(
    '/v1/copy',
    {
      schema: {
        ...long,
        operationId: 'copy',
        summary: "Copy a job's snapshots to each `copy_to` repository, and rotate those that have `keep`",
        querystring: z.strictObject({ job: Text }),
      },
    },
    async ({ query }, reply) => {
      const job = services.job(query.job);
      if (!job.copyTo)
        throw new HoldfastError('usage', `The job ${job.name} has no second repository.`, 'Give it a `copy_to`.');
      return accept(reply, runs.submit('copy', { name: job.setName, wait, origin: 'api' }, { job, origin: 'api' }));
    },
  );
}
