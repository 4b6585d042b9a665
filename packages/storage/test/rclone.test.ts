import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync, truncateSync } from 'node:fs';
import { LocalStorage, listAll, openStorage } from '@holdfast/storage';
import {
  AS_ORDINARY_USER,
  closedPort,
  describeStorageConformance,
  describeWithRclones,
  rcloneOnLoopback,
  rclonePlace,
  tempFolder,
  testStorageResilience,
  writeTree,
} from '@holdfast/testkit';
import { expect, onTestFinished, test, vi } from 'vitest';

const data = randomBytes(2 << 20);
const x = Buffer.from('x');
const keysOf = async (storage, folder) => (await listAll(storage, folder)).map(({ key }) => key).sort();
const sizeAt = (path) => statSync(path, { throwIfNoEntry: false })?.size ?? 0;
const isRunning = (pid) => existsSync(`/proc/${pid}`) && !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'latin1'));

async function open(place, { env, ...options } = {}) {
  const storage = await openStorage(place.location, { ...options, env: { ...place.env, ...env } });
  onTestFinished(() => storage.close());
  return storage;
}

const serving = (place, flags = '') => `rclone serve restic --stdio ${flags} '${place.folder}'`;

/** Starts an upload that is slow enough to be caught half done. */
async function halfWay(place, key, options = {}, signal = undefined) {
  const storage = await open(place, { limitUpload: 100_000, ...options });
  const putting = storage.put(key, data, { signal });
  putting.catch(() => {});
  await vi.waitUntil(() => sizeAt(`${place.folder}/${key}`) > 0, 60_000);
  return { storage, putting };
}

describeWithRclones('the rclone adapter', (program) => {
  describeStorageConformance('rclone', () => open(rclonePlace(program)));
  testStorageResilience(() => rcloneOnLoopback(program));

  test('lists what another route wrote under the same keys, and never a stray file in an object’s place', async () => {
    const place = rclonePlace(program);
    const id = 'a'.repeat(64);
    const keys = ['holdfast.json', 'index/i', 'keys/k', 'locks/l', `packs/a/${id}`, 'roll/snapshots/s', 'snapshots/s'];
    for (const key of keys) await new LocalStorage(place.folder).put(key, x);
    const storage = await open(place);
    expect(await keysOf(storage, '')).toEqual(keys);
    writeTree(place.folder, { [`packs/moved/${'b'.repeat(64)}`]: 'x' });
    expect(await keysOf(storage, 'packs/')).toEqual([`packs/a/${id}`, `packs/${'b'.repeat(64)}`]);
  });

  test('what a killed upload leaves is hidden from every machine and swept, but an object cut short is shown', async () => {
    const place = rclonePlace(program);
    const controller = new AbortController();
    const other = await open(place);
    await other.put('snapshots/rotted', data);
    truncateSync(`${place.folder}/snapshots/rotted`, 5);
    await halfWay(place, 'snapshots/half', {}, controller.signal);
    expect(await keysOf(other, '')).toEqual(['snapshots/rotted']);
    const writer = place.started().at(-1);
    process.kill(writer, 'SIGSTOP');
    controller.abort();
    process.kill(writer, 'SIGKILL');
    await vi.waitUntil(() => !isRunning(writer), 60_000);
    const left = sizeAt(`${place.folder}/snapshots/half`);
    expect(left).toBeGreaterThan(0);
    expect(await keysOf(other, 'snapshots/')).toEqual(['snapshots/rotted']);
    expect([await other.sweep('snapshots/'), await other.sweep('snapshots/')]).toEqual([left, 0]);
    expect(await keysOf(new LocalStorage(place.folder), '')).toEqual(['snapshots/rotted']);
  });

  test('an aborted upload leaves nothing, and no rclone outlives the storage', async () => {
    const place = rclonePlace(program);
    const controller = new AbortController();
    const { storage } = await halfWay(place, 'packs/0/a', {}, controller.signal);
    controller.abort();
    await storage.close();
    expect(place.started().filter(isRunning)).toEqual([]);
    const other = await open(place);
    expect(await keysOf(other, '')).toEqual([]);
  });

  test.each(['SIGKILL', 'SIGINT', 'SIGSTOP'])('an upload goes on after rclone gets %s', async (signal) => {
    const place = rclonePlace(program);
    const env = signal === 'SIGSTOP' ? { HOLDFAST_STALL_SECONDS: '1' } : {};
    const { storage, putting } = await halfWay(place, 'packs/0/a', { env, limitUpload: 1_000_000 });
    const struck = place.started().at(-1);
    process.kill(struck, signal);
    await putting;
    expect((await storage.get('packs/0/a')).equals(data)).toBe(true);
    expect(isRunning(struck)).toBe(false);
    expect(readdirSync(`${place.folder}/locks`)).toEqual([]);
  });

  test('an upload that ssh lost is not sent again, since the far rclone could still remove it', async () => {
    const place = rclonePlace(program);
    const rcloneCommand = `true; ${serving(place)}; exit 255`;
    const { storage, putting } = await halfWay(place, 'packs/0/a', { rcloneCommand });
    process.kill(place.started()[0], 'SIGKILL');
    await expect(putting).rejects.toThrow('was lost in the middle of writing packs/0/a');
    await storage.put('packs/0/b', x);
    expect(await keysOf(storage, '')).toEqual(['packs/0/b']);
  });

  test('an rclone that is busy in silence has not stalled, and a lease gets past its uploads', async () => {
    const place = rclonePlace(program);
    const env = { HOLDFAST_STALL_SECONDS: '2' };
    const storage = await open(place, { env });
    await storage.put('first', x);
    const started = place.started().length;
    // Opening a FIFO blocks rclone's handler, as a slow remote would.
    writeTree(place.folder, { 'packs/0/': '' });
    execFileSync('mkfifo', [`${place.folder}/packs/0/stuck`]);
    const controller = new AbortController();
    const putting = storage.put('packs/0/stuck', data, { signal: controller.signal });
    await new Promise((resolve) => setTimeout(resolve, 3000));
    await storage.put('locks/renewal', randomBytes(300));
    expect(place.started()).toHaveLength(started);
    controller.abort(new Error('stop'));
    await expect(putting).rejects.toThrow('stop');
  });

  test('a folder that cannot be listed is never empty, and its objects are never absent', async () => {
    const place = rclonePlace(program);
    writeTree(place.folder, { 'snapshots/a': 'x', 'packs/0/a': 'x', 'index/a': 'x' });
    const rcloneCommand = `${AS_ORDINARY_USER.join(' ')} ${serving(place)}`;
    const storage = await open(place, { rcloneCommand });
    for (const path of ['snapshots', 'packs/0', 'index/a']) {
      chmodSync(`${place.folder}/${path}`, 0);
      onTestFinished(() => chmodSync(`${place.folder}/${path}`, 0o700));
    }
    for (const folder of ['snapshots/', 'packs/', '']) {
      await expect(listAll(storage, folder)).rejects.toMatchObject({ fault: 'denied' });
    }
    await expect(storage.get('snapshots/a')).rejects.toMatchObject({ fault: 'denied' });
    await expect(storage.delete('snapshots/a')).rejects.toMatchObject({ fault: 'denied' });
    const impatient = await open(place, { rcloneCommand, env: { HOLDFAST_RETRY_SECONDS: '0.1' } });
    await expect(impatient.get('index/a')).rejects.toThrow('Cannot read');
  });

  test('a remote that is down fails every call, whichever status rclone gives', async () => {
    const env = {
      RCLONE_CONFIG_DOWN_TYPE: 'http',
      RCLONE_CONFIG_DOWN_URL: `http://127.0.0.1:${await closedPort()}`,
      RCLONE_LOW_LEVEL_RETRIES: '1',
      HOLDFAST_RETRY_SECONDS: '0.1',
    };
    const storage = await open({ ...rclonePlace(program), location: 'rclone:down:' }, { env });
    const calls = [listAll(storage, 'snapshots/'), storage.get('keys/a'), storage.delete('keys/a')];
    for (const { reason } of await Promise.allSettled(calls)) expect(reason).toMatchObject({ fault: 'transient' });
  });

  test('rclone’s cache does not answer for what another machine has changed', async () => {
    const place = rclonePlace(program);
    writeTree(place.folder, { 'index/gone': 'x', 'index/again': 'x', 'index/grown': 'ha' });
    const storage = await open(place, { rcloneCommand: serving(place) });
    await listAll(storage, 'index/');
    writeTree(place.folder, { 'index/grown': 'half and the rest' });
    expect(`${await storage.get('index/grown')}`).toBe('half and the rest');
    rmSync(`${place.folder}/index/again`);
    await storage.put('index/again', x);
    rmSync(`${place.folder}/index/gone`);
    await expect(storage.get('index/gone')).rejects.toMatchObject({ fault: 'not-found' });
    expect(await keysOf(storage, 'index/')).toEqual(['index/again', 'index/grown']);
  });

  test('a lease keeps its time for every machine, and takes all trace of it along', async () => {
    const place = rclonePlace(program);
    const [holder, other] = [await open(place), await open(place)];
    await holder.put('locks/a', x);
    const [first] = await listAll(holder, 'locks/');
    await vi.waitUntil(() => Date.now() > first.modified + 2000, 60_000);
    await other.put('locks/b', x);
    const [a, b] = (await listAll(other, 'locks/')).sort((one, two) => one.key.localeCompare(two.key));
    expect(a).toEqual(first);
    expect(b.modified).toBeGreaterThan(a.modified);
    await other.delete('locks/a');
    rmSync(`${place.folder}/locks/b`);
    expect(await keysOf(holder, 'locks/')).toEqual([]);
    expect(readdirSync(`${place.folder}/locks`)).toEqual([]);
  });

  test('an append-only rclone takes the same object twice and gives up leases, but nothing else', async () => {
    const place = rclonePlace(program);
    const env = { HOLDFAST_RCLONE_COMMAND: serving(place, '--append-only') };
    const storage = await open({ ...place, location: 'rclone:' }, { env });
    for (const key of ['index/a', 'index/a', 'locks/a', 'locks/a']) await storage.put(key, x);
    await storage.delete('locks/a');
    const refused = { fault: 'denied', message: expect.stringContaining('append-only') };
    await expect(storage.delete('index/a')).rejects.toMatchObject(refused);
    await expect(storage.put('index/a', Buffer.from('y'))).rejects.toMatchObject(refused);
    expect(await keysOf(storage, '')).toEqual(['index/a']);
  });

  test('a setting that would make rclone store nothing is not passed on', async () => {
    const place = rclonePlace(program);
    await (await open(place, { env: { RCLONE_DRY_RUN: 'true', RCLONE_PROGRESS: 'true' } })).put('a', x);
    expect(sizeAt(`${place.folder}/a`)).toBe(1);
  });

  test('an unknown remote is named', async () => {
    const storage = await open({ ...rclonePlace(program), location: 'rclone:my drive:backups' });
    await expect(storage.get('a')).rejects.toMatchObject({
      fault: 'invalid',
      message: 'rclone has no remote named "my drive".',
    });
  });
});

test.each([
  [undefined, 'invalid', 'needs the program rclone, which is not on the PATH'],
  ['no-such-rclone serve', 'invalid', 'no-such-rclone: not found'],
  ['echo "me@nas: Permission denied (publickey)." >&2; exit 255', 'denied', 'Permission denied (publickey)'],
  ['echo "Get https://me:hunter2@h/c?sig=hunter2 failed" >&2', 'unreachable', 'Get https://h/c failed'],
  ['echo Welcome to the server, and mind the quota; while read line; do :; done', 'unreachable', 'did not start'],
  ['echo "[$HOLDFAST_PASSWORD]" >&2', 'unreachable', '[]'],
])('a command that does not serve is explained: %s', async (rcloneCommand, fault, words) => {
  const env = { PATH: tempFolder(), HOLDFAST_PASSWORD: 'hunter2' };
  const storage = await open({ location: 'rclone:a:b', env }, { rcloneCommand });
  await expect(listAll(storage, '')).rejects.toMatchObject({ fault, message: expect.stringContaining(words) });
});
