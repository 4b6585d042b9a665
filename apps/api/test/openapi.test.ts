import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeTree } from '@holdfast/testkit';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { expect, test } from 'vitest';
import { inProcess } from './in-process.js';
import { prepare, TOKEN } from './served.js';

test('real requests and replies fit the document', async () => {
  const box = await prepare('[jobs.docs]\nsources = ["source"]\nthreads = 1\ncopy_to = "second"\n').init();
  await box.open(() => {}, { location: join(box.root, 'second') });
  writeTree(box.source, { 'a.txt': 'first', 'holdfast-left-out.txt/b': 'mine' });
  execFileSync('mkfifo', [join(box.source, 'holdfast-left-out.txt/pipe')]);
  const { send, services } = await inProcess(box);
  const document = (await send('GET', '/openapi.json')).json();
  const ajv = new Ajv2020({ strict: false, validateFormats: false, inlineRefs: false, code: { optimize: false } });
  ajv.addSchema({ components: document.components }, 'document');
  const compiled = new Map();
  const faults = (schema, value) => {
    // References lead into the one document, so that each of its schemas is compiled once.
    const text = JSON.stringify(schema).replaceAll('"#/components/', '"document#/components/');
    const validate = compiled.get(text) ?? ajv.compile(JSON.parse(text));
    compiled.set(text, validate);
    return validate(value) ? [] : validate.errors;
  };
  const operations = Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ path, method, ...operation })),
  );

  /** Does as a generated client would, knowing only the document. */
  async function call(id, given = {}, payload = undefined) {
    const { path, method, parameters = [], requestBody, responses } = operations.find((one) => one.operationId === id);
    const parts = { path: {}, query: {}, header: {} };
    expect(parameters.map(({ name }) => name)).toEqual(expect.arrayContaining(Object.keys(given)));
    for (const { name, in: place, required, schema } of parameters) {
      if (!required && !(name in given)) continue;
      expect(faults(schema, given[name]), `${id} ${name}`).toEqual([]);
      parts[place][name] = String(given[name]);
    }
    if (payload || requestBody?.required)
      expect(faults(requestBody.content['application/json'].schema, payload), id).toEqual([]);
    const url = path.replace(/\{(\w+)\}/g, (_, name) => parts.path[name]);
    const reply = await send(method, url, { query: parts.query, headers: parts.header, payload });
    const { content, headers = {} } = responses[reply.statusCode] ?? responses.default;
    const type = reply.headers['content-type'].split(';')[0];
    expect(content, id).toHaveProperty([type]);
    if (type.endsWith('json')) expect(faults(content[type].schema, reply.json()), id).toEqual([]);
    const own = Object.keys(reply.headers).filter((name) => /^(holdfast-|location|etag|content-range)/.test(name));
    expect(Object.keys(headers).map((name) => name.toLowerCase())).toEqual(expect.arrayContaining(own));
    return reply;
  }
  const ok = async (...args) => {
    const reply = await call(...args);
    expect(reply.statusCode, reply.body).toBeLessThan(300);
    return reply;
  };
  async function run(...args) {
    const { id } = (await ok(...args)).json();
    await services.runs.ended(id);
    const ended = (await ok('getRun', { id })).json();
    expect(ended.result, args[0]).not.toBeNull();
    return ended;
  }

  const backup = await run('runJob', { job: 'docs' });
  expect(faults({ $ref: '#/components/schemas/Run' }, { ...backup, kind: 'check' })).not.toEqual([]);
  const [snapshot, path] = [backup.result.snapshot, join(box.source, 'a.txt')];
  await run('restore', { snapshot }, { to: 'back' });
  await run('rotate', { job: 'docs' }, { keep: { last: 1 } });
  for (const id of ['check', 'prune', 'copy']) await run(id, { job: 'docs' });
  for (const id of ['listRuns', 'listJobs', 'listSnapshots', 'listAlarms', 'acknowledgeAlarms', 'stats', 'getStatus'])
    await ok(id);
  expect((await ok('listRuns', { brief: true })).json().items.at(-1)).toMatchObject({ id: backup.id, result: null });
  expect((await ok('getRestoreRoot')).json()).toEqual({ path: box.restores });
  await ok('browseFolder', { snapshot, since: snapshot, changed: false, offset: 1 });
  for (const id of ['getSnapshot', 'pinSnapshot', 'unpinSnapshot', 'diskUsage']) await ok(id, { snapshot });
  await ok('signIn', {}, { token: TOKEN });
  await ok('getSession');
  await ok('getJob', { job: 'docs' });
  await ok('listFiles', { snapshot, recursive: true, limit: 2 });
  await ok('find', { pattern: 'a.txt', deleted: false });
  await ok('history', { path });
  await ok('diff', { from: snapshot, to: 'latest' });
  await ok('previewRotation', { last: 1 });
  expect((await ok('downloadFile', { snapshot, path, range: 'bytes=1-2' })).body).toBe('ir');
  expect((await call('downloadFile', { snapshot, path, range: 'bytes=9-' })).statusCode).toBe(416);
  expect((await call('cancelRun', { id: backup.id })).statusCode).toBe(409);
  const needBody = operations.filter(({ requestBody }) => requestBody?.required).map((one) => one.operationId);
  expect(needBody).toEqual(expect.arrayContaining(['restore', 'adopt', 'signIn']));
  expect(needBody).not.toContain('rotate');

  // The folder has the very name that the list would take.
  const folder = { snapshot, path: join(box.source, 'holdfast-left-out.txt') };
  const zip = await ok('downloadArchive', { ...folder, format: 'zip' });
  expect(zip.headers['holdfast-left-out']).toBe('1');
  writeFileSync(join(box.root, 'a.zip'), zip.rawPayload);
  expect(execFileSync('unzip', ['-p', join(box.root, 'a.zip'), '_HOLDFAST-LEFT-OUT.txt']).toString()).toContain(
    '/pipe": Not exported: zip cannot hold a special file',
  );
  for (const whole of [folder, { snapshot, path, format: 'zip' }]) {
    const { headers, body } = await ok('downloadArchive', whole);
    expect([headers['holdfast-left-out'], body.includes('LEFT-OUT')]).toEqual([undefined, false]);
  }
});
