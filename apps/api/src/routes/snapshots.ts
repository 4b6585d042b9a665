import { listSnapshots, type Snapshot as Stored, selectSnapshot, shortId } from '@holdfast/repository';
import { sourcePath } from '@holdfast/system';
import { z } from 'zod';
import type { Api } from '../http/api.js';
import { Refusal } from '../http/problem.js';
import { SnapshotAddress, SnapshotLabel, scope, Text, Time, Warning } from '../schemas/fields.js';
import { cursorLike, limit, pageOf } from '../schemas/paging.js';
import type { Services } from '../services.js';

const Snapshot = SnapshotLabel.extend({
  host: z.string(),
  platform: z.string(),
  sources: z.array(z.string()),
  files: z.number(),
  folders: z.number(),
  bytes: z.number(),
  bytesStored: z.number().optional().describe('What it added to the repository.'),
  tags: z.array(z.string()),
  warningCount: z.number().optional(),
  alarms: z
    .array(z.object({ reason: z.string(), good: z.object({ id: z.string(), time: Time }) }))
    .optional()
    .describe("The guard's alarms that it was taken under, each with the snapshot from before the loss."),
  pinned: z.boolean(),
  pins: z.array(z.object({ by: z.string(), reason: z.string(), time: Time })),
}).meta({ id: 'Snapshot' });

const Pinned = SnapshotLabel.extend({ pinned: z.boolean(), changed: z.boolean() }).describe('How it stands now.');

function shown(snapshot: Stored): Stored {
  return { ...snapshot, sources: snapshot.sources.map((source) => sourcePath(source, snapshot.platform)) };
}

export function snapshotRoutes(api: Api, services: Services): void {
  const tags = ['Snapshots'];
  const one = { tags, params: SnapshotAddress, querystring: z.strictObject(scope) };

  api.get(
    '/v1/snapshots',
    {
      schema: {
        tags,
        operationId: 'listSnapshots',
        summary: 'List snapshots, newest first',
        querystring: z.strictObject({ ...scope, limit, cursor: cursorLike(/^-?\d{1,16}_[0-9a-f]{64}$/) }),
        response: {
          200: pageOf(Snapshot).extend({ damaged: z.array(z.string()).describe('Snapshots that cannot be read.') }),
        },
      },
    },
    ({ query }) => {
      const { repository, name } = services.scope(query);
      return repository.read((open) => {
        // The cursor names a snapshot, so pages neither skip nor repeat while others come and go. Its time stands in
        // for it once it is forgotten.
        const [time, id] = query.cursor?.split('_') ?? [];
        const all = listSnapshots(open, { name, host: query.host }).reverse();
        const at = id ? all.findIndex((snapshot) => snapshot.id === id) : 0;
        const rest = at >= 0 ? all.slice(at) : all.filter((snapshot) => Date.parse(snapshot.time) <= Number(time));
        const following = rest[query.limit];
        return {
          items: rest.slice(0, query.limit).map(shown),
          next: following ? `${Date.parse(following.time)}_${following.id}` : null,
          damaged: open.damagedSnapshots.map(({ key }) => key.slice(key.lastIndexOf('/') + 1)),
        };
      });
    },
  );

  const Detailed = Snapshot.extend({
    warnings: z.array(Warning).describe('The first hundred.'),
    futureDated: z.array(z.string()).optional().describe('Snapshots dated in the future, which `latest` passed over.'),
    passedOver: z.array(z.string()).optional().describe('Unreadable snapshots that `latest` or a time may have meant.'),
  }).describe('A snapshot.');
  api.get(
    '/v1/snapshots/:snapshot',
    { schema: { ...one, operationId: 'getSnapshot', summary: 'Get a snapshot', response: { 200: Detailed } } },
    ({ params, query }) => {
      const { repository, name } = services.scope(query);
      return repository.read((open) => shown(selectSnapshot(open, params.snapshot, { name, host: query.host })));
    },
  );

  api.delete(
    '/v1/snapshots/:snapshot',
    {
      schema: {
        ...one,
        operationId: 'forgetSnapshot',
        summary: 'Forget a snapshot. The next prune frees its space',
        // A client that retried `latest` would forget one snapshot after another.
        params: z.object({
          snapshot: z.string().regex(/^[0-9a-f]{8,64}$/, 'Must be an id, or at least 8 characters of one'),
        }),
        response: { 200: z.object({ removed: z.array(SnapshotLabel) }).describe('It is forgotten.') },
      },
    },
    async ({ params: { snapshot }, query }) => {
      const { repository, name } = services.scope(query);
      const all = await repository.read((open) => listSnapshots(open, { name }));
      const pinned = all.find(({ id, pinned }) => pinned && id.startsWith(snapshot));
      if (pinned)
        throw new Refusal(409, 'failed', `Snapshot ${shortId(pinned.id)} is pinned.`, 'Delete its /pin first.');
      return repository.call('forget', { snapshots: [snapshot], name, host: query.host });
    },
  );

  api.put(
    '/v1/snapshots/:snapshot/pin',
    {
      schema: {
        ...one,
        operationId: 'pinSnapshot',
        summary: 'Keep a snapshot through every rotation',
        body: z.strictObject({ reason: Text.optional() }),
        response: { 200: Pinned },
      },
    },
    ({ params, query, body }) => {
      const { repository, name } = services.scope(query);
      return repository.call('pin', { ...params, ...body, name, host: query.host });
    },
  );

  api.delete(
    '/v1/snapshots/:snapshot/pin',
    {
      schema: { ...one, operationId: 'unpinSnapshot', summary: "Remove a snapshot's pins", response: { 200: Pinned } },
    },
    ({ params, query }) => {
      const { repository, name } = services.scope(query);
      return repository.call('unpin', { ...params, name, host: query.host });
    },
  );
}
