import { writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';
import { inProcess } from './in-process.js';
import { prepare } from './served.js';

test('bad input gets a problem document that names the cause, and starts nothing', async () => {
  const box = prepare();
  writeTree(box.source, { 'a.txt': 'a' });
  await box.backup();
  const { send } = await inProcess(box);
  const cases: [request: string, body: string | undefined, status: number, words: string][] = [
    ['POST /v1/check', '{"readData":', 400, 'not valid JSON'],
    ['POST /v1/check', '{"__proto__":{}}', 400, 'JSON'],
    ['POST /v1/check', `${'['.repeat(200_000)}${']'.repeat(200_000)}`, 400, 'expected object'],
    ['POST /v1/check', '{"readData":101}', 400, 'readData'],
    ['POST /v1/check', '{"readdata":5}', 400, 'readdata'],
    ['POST /v1/check', `"${'x'.repeat(1_100_000)}"`, 413, '1 MiB'],
    ['POST /v1/jobs/docs/run', '{"sources":["/etc"]}', 400, 'sources'],
    ['POST /v1/jobs/nope/run', undefined, 404, 'nope'],
    ['POST /v1/rotate', undefined, 400, 'no keep policy'],
    ['POST /v1/rotate', '{"keep":{"last":0}}', 400, 'keep'],
    ['POST /v1/rotate', '{"keep":{"within":"soon"}}', 400, 'soon'],
    ['POST /v1/copy?job=docs', undefined, 400, 'no second repository'],
    ['POST /v1/snapshots/latest/restore', '{"to":"a\\u0000"}', 400, 'NUL'],
    ['POST /v1/snapshots/latest/restore', `{"to":"${'x'.repeat(300)}"}`, 400, 'too long'],
    ['POST /v1/snapshots/latest/restore', `{"to":"a","paths":["${box.source}/nope"]}`, 404, 'nope'],
    ['GET /v1/runs/99', undefined, 404, 'run 99'],
    ['GET /v1/runs/99/events', undefined, 404, 'run 99'],
    ['GET /v1/runs/1e9', undefined, 400, 'number of a run'],
    ['GET /v1/runs?limit=0', undefined, 400, 'limit'],
    ['GET /v1/runs?cursor=x', undefined, 400, 'cursor'],
    ['GET /v1/jobs/docs?colour=red', undefined, 400, 'colour'],
    ['GET /v1/snapshots/ffffffffff', undefined, 404, 'ffffffffff'],
    ['GET /v1/snapshots/2026-13-45', undefined, 400, '2026-13-45'],
    ['GET /v1/snapshots/%ff', undefined, 400, '%ff'],
    ['GET /v1/snapshots/latest/files?path=relative', undefined, 400, 'absolute'],
    ['GET /v1/snapshots/latest/files?path=/a&path=/b', undefined, 400, 'path'],
    [`GET /v1/snapshots/latest/content?path=${box.source}`, undefined, 400, 'not a plain file'],
    [`GET /v1/snapshots/latest/content?path=${box.source}/${'../'.repeat(20)}etc/passwd`, undefined, 404, 'passwd'],
    [`GET /v1/snapshots/latest/archive?path=${box.source}/nope`, undefined, 404, 'nope'],
    ['GET /v1/diff?from=latest&to=latest~5', undefined, 404, 'latest~5'],
    ['DELETE /v1/snapshots/latest', undefined, 400, 'Must be an id'],
    ['DELETE /v1/snapshots/ffffffffff', undefined, 404, 'ffffffffff'],
    ['GET /v1/prune', undefined, 405, 'GET'],
    ['GET /v2', undefined, 404, '/v2'],
  ];
  for (const [request, payload, status, words] of cases) {
    const [method, url] = request.split(' ');
    const answer = await send(method!, url!, { payload, headers: { 'content-type': 'application/json' } });
    expect.soft(answer.headers['content-type'], request).toContain('application/problem+json');
    expect.soft(answer.json(), request).toMatchObject({ status, detail: expect.stringContaining(words) });
    expect.soft(answer.statusCode, request).toBe(status);
  }
  const form = await send('POST', '/v1/check', { payload: '{}', headers: { 'content-type': 'text/plain' } });
  expect(form.json()).toMatchObject({ status: 415, code: 'usage' });
  expect((await send('GET', '/v1/runs')).json().items).toEqual([]);
});
