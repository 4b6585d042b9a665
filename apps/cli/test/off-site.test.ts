import { rmSync, writeFileSync } from 'node:fs';
import { listAll, openStorage } from '@holdfast/storage';
import {
  CliSandbox,
  closedPort,
  describeTree,
  describeWithServer,
  FaultProxy,
  HttpProxy,
  loopbackAwsEnv,
  remotePlace,
  seededBytes,
  serverPort,
  settle,
  tempFolder,
  writeTree,
} from '@holdfast/testkit';
import { expect, test } from 'vitest';

const MiB = 1 << 20;

/** A machine with a home and a source of its own, whose commands go to a remote place. */
function client(place) {
  const box = new CliSandbox();
  Object.assign(box.env, place.env, { HOLDFAST_REPO: place.location });
  const ssh = place.sshKey ? ['--ssh-key', place.sshKey, '--ssh-known-hosts', place.sshKnownHosts] : [];
  const json = async (...args) => (await box.ok([...args, ...ssh, '--json'])).json;
  return {
    box,
    json,
    run: (args, env = {}) => box.run([...args, ...ssh], { env }),
    init: () => box.open(() => {}, { location: place.location, storageOptions: place }),
    backup: (...args) => json('backup', box.source, '--threads', '1', ...args),
    async restored(snapshot, source = box.source) {
      const to = tempFolder();
      await json('restore', snapshot, source, '--to', to, '--threads', '1');
      return describeTree(`${to}/source`);
    },
  };
}

async function objectsAt(place, folder) {
  const storage = await openStorage(place.location, place);
  return listAll(storage, folder).finally(() => storage.close());
}

function testWholeLife(server) {
  test('back up, rotate, check, and restore on another machine', async () => {
    const place = remotePlace(server);
    const { box, json, backup } = client(place);
    writeTree(box.source, { doomed: seededBytes(1, 18 * MiB), 'a/b/kept': 'kept', link: { link: 'a' }, 'empty/': '' });
    writeTree(box.source, { stays: seededBytes(2, 20 * MiB) });
    await backup();
    rmSync(`${box.source}/doomed`);
    const { snapshot } = await backup();
    const rotated = await json('rotate', '--keep-last', '1');
    expect(rotated.kept).toMatchObject([{ id: snapshot }]);
    expect(rotated.bytesFreed).toBeGreaterThan(15 * MiB);

    const other = client(place);
    expect(await other.json('check', '--read-data')).toMatchObject({ ok: true, problems: [] });
    expect(await other.restored('latest', box.source)).toEqual(describeTree(box.source));
    expect(await objectsAt(place, 'locks/')).toEqual([]);
  });

  test('a backup and a restore get through dropped and stalled connections', async () => {
    const proxy = await FaultProxy.start(serverPort(server));
    const { box, init, backup, restored } = client(remotePlace(server, proxy.port));
    await init();
    box.env.HOLDFAST_STALL_SECONDS = '2';
    writeTree(box.source, { data: seededBytes(1, 4 * MiB) });
    const fault = (kind, direction) => ({ kind, direction, afterBytes: MiB });
    proxy.plan(fault('drop', 'upload'), fault('stall', 'upload'), fault('drop', 'download'));
    await backup();
    expect(await restored('latest')).toEqual(describeTree(box.source));
    expect(proxy.fired).toHaveLength(3);
  });

  test('a copy there repairs a local repository', async () => {
    const place = remotePlace(server);
    const { box, init, json, restored } = client(place);
    await init();
    box.env.HOLDFAST_REPO = box.location;
    writeTree(box.source, { 'a/data': seededBytes(1, MiB) });
    await box.backup();
    expect((await json('copy', '--to', place.location)).copied).toHaveLength(1);
    rmSync(`${box.location}/packs`, { recursive: true });
    await json('repair', '--from', place.location);
    expect(await restored('latest')).toEqual(describeTree(box.source));
  });
}

test('an unreachable host is named, with no secret', async () => {
  const port = await closedPort();
  const { box, run } = client({ location: 's3://bucket/repo', env: loopbackAwsEnv(port) });
  const { code, stderr } = await run(['backup', box.source, '--verbose'], { AWS_SECRET_ACCESS_KEY: 'hunter2' });
  expect(code).toBe(1);
  expect(stderr).toContain(`Cannot reach 127.0.0.1:${port}`);
  expect(stderr).not.toMatch(/hunter2|\n\s+at /);
});

describeWithServer('openssh', 'the command line against OpenSSH', () => testWholeLife('openssh'));

describeWithServer('ceph', 'the command line against Ceph', () => {
  testWholeLife('ceph');

  test('four machines back up at once while a fifth prunes, and a later one stores nothing again', async () => {
    const place = remotePlace('ceph');
    const [pruner, latecomer, ...clients] = Array.from({ length: 6 }, () => client(place));
    await pruner.init();
    const common = { common: seededBytes('common', 2 * MiB) };
    const own = (at, round) => ({ [`own-${at}-${round}`]: seededBytes(`${at} ${round}`, MiB) });
    // The clients will find this data stored already, just as the prune finds that nothing needs it.
    writeTree(pruner.box.source, common);
    await pruner.json('forget', (await pruner.backup()).snapshot);

    const made = [];
    let running = true;
    const backups = Promise.all(
      clients.map(async ({ box, backup }, at) => {
        for (const round of [1, 2]) {
          writeTree(box.source, { ...common, ...own(at, round) });
          made.push({ ...(await backup('--wait', '120')), source: box.source, tree: describeTree(box.source) });
          writeTree(latecomer.box.source, { ...common, ...own(at, round) });
        }
      }),
    ).finally(() => {
      running = false;
    });
    const prunes = (async () => {
      const codes = [];
      while (running) codes.push((await pruner.run(['prune'])).code);
      return codes;
    })();
    const [, codes] = await Promise.all([backups, prunes]);
    expect(codes.filter((code) => code !== 0 && code !== 11)).toEqual([]);
    await pruner.json('prune');

    const remote = { location: place.location, storageOptions: place };
    for (const { snapshot, source, tree } of made) {
      expect(describeTree((await latecomer.box.restore(snapshot, { paths: [source] }, remote)).folder)).toEqual(tree);
    }
    expect((await latecomer.backup()).bytesStored).toBeLessThan(10_000);
  });

  test('an unchanged backup makes few requests, and one small file is restored from few bytes', async () => {
    const proxy = await HttpProxy.start(serverPort('ceph'));
    const { box, init, backup, json } = client(remotePlace('ceph', proxy.port));
    await init();
    for (let at = 0; at < 400; at++) writeTree(box.source, { [`${at % 20}/${at}`]: seededBytes(at, 100_000) });
    await settle();
    await backup();

    proxy.requests.length = 0;
    expect((await backup()).files).toMatchObject({ new: 0, changed: 0, unchanged: 400 });
    // At 50 ms each, 40 would take two seconds even if none overlapped.
    expect(proxy.requests.length).toBeLessThan(25);
    expect(proxy.requests.filter(({ url }) => url.includes('/packs/'))).toEqual([]);

    proxy.requests.length = 0;
    expect(await json('restore', 'latest', `${box.source}/7/207`, '--to', tempFolder())).toMatchObject({ files: 1 });
    expect(proxy.downloaded).toBeLessThan(5 * MiB);

    proxy.requests.length = 0;
    await json('restore', 'latest', '--to', tempFolder());
    expect(proxy.requests.filter(({ url }) => url.includes('/packs/')).length, 'ranges are joined').toBeLessThan(15);
  });

  test('a backup and a restore get through 503s', async () => {
    const proxy = await HttpProxy.start(serverPort('ceph'));
    const { box, init, backup, restored } = client(remotePlace('ceph', proxy.port));
    await init();
    const refused = new Set();
    proxy.intercept = ({ method, url }) => (refused.size < refused.add(method + url).size ? 503 : undefined);
    writeTree(box.source, { data: seededBytes(1, MiB) });
    await backup();
    expect(await restored('latest')).toEqual(describeTree(box.source));
    expect([...refused].filter((request) => /^PUT.*\/packs\//.test(request))).toHaveLength(2);
  });

  test('wrong credentials, a missing bucket and a denied write are named; a reader can still restore', async () => {
    const place = remotePlace('ceph');
    const { box, init, backup, run, restored } = client(place);
    await init();
    writeTree(box.source, { a: 'a' });
    await backup();
    const reader = { AWS_ACCESS_KEY_ID: process.env.HOLDFAST_TEST_S3_READ_ONLY_KEY };
    for (const [env, code, cause] of [
      [{ AWS_SECRET_ACCESS_KEY: 'hunter2' }, 1, 'the credentials are wrong'],
      [{ HOLDFAST_REPO: 's3://no-such-bucket/repo' }, 10, 'the bucket does not exist'],
      [reader, 1, 'access is denied'],
    ]) {
      const result = await run(['backup', box.source, '--verbose'], env);
      expect([result.code, result.stderr]).toEqual([code, expect.stringContaining(cause)]);
      for (const secret of ['hunter2', place.env.AWS_SECRET_ACCESS_KEY]) expect(result.stderr).not.toContain(secret);
    }
    Object.assign(box.env, reader);
    expect(await restored('latest')).toEqual(describeTree(box.source));
  });

  test('the built program takes credentials from a profile, without a warning', async () => {
    const place = remotePlace('ceph');
    const { box, init, run } = client(place);
    await init();
    const { AWS_ACCESS_KEY_ID: AccessKeyId, AWS_SECRET_ACCESS_KEY: SecretAccessKey } = place.env;
    writeFileSync(`${box.root}/keys`, JSON.stringify({ Version: 1, AccessKeyId, SecretAccessKey }));
    writeFileSync(`${box.root}/config`, `[profile vault]\ncredential_process = cat ${box.root}/keys\n`);
    const profile = { AWS_PROFILE: 'vault', AWS_CONFIG_FILE: `${box.root}/config` };
    const result = await run(['snapshots', '--json'], { ...profile, AWS_ACCESS_KEY_ID: '', AWS_SECRET_ACCESS_KEY: '' });
    expect(result).toMatchObject({ code: 0, stdout: '[]\n', stderr: '' });
  });
});
