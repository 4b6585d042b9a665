import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { listAll, openStorage } from '@holdfast/storage';
import {
  closedPort,
  describeStorageConformance,
  describeWithServer,
  remotePlace,
  serverPort,
  tempFolder,
  testStorageResilience,
} from '@holdfast/testkit';
import { expect, onTestFinished, test } from 'vitest';
import { parseSftpAddress } from '../src/sftp/address.js';
import { KnownHost } from '../src/sftp/known-hosts.js';

test.each([
  [
    'sftp://me@NAS:22/srv//backup/',
    { location: 'sftp://me@nas/srv/backup', host: 'nas', port: 22, root: '/srv/backup' },
  ],
  ['sftp://me@[::1]:2222/~/my%20backup', { host: '::1', port: 2222, root: 'my backup' }],
  ['sftp://me@example.org@nas/100%', { user: 'me@example.org', host: 'nas', root: '/100%' }],
  ['sftp://nas:23/mail@home', { port: 23, root: '/mail@home' }],
  ['sftp://me@nas/~', { root: '.' }],
])('reads the address %s', (location, parts) => {
  expect(parseSftpAddress(location)).toMatchObject(parts);
});

test.each([
  ['sftp://me@nas', 'not valid'],
  ['sftp://me@nas:backup', 'not valid'],
  ['sftp://me@nas:70000/a', 'not valid'],
  ['sftp://me@nas/a%00', 'not valid'],
  ['sftp://me:hunter2@nas/a', 'An SFTP address must not hold a password.'],
  ['sftp://me:hunter/2@nas/a', 'An SFTP address must not hold a password.'],
])('refuses the address %s', (location, message) => {
  expect(() => parseSftpAddress(location)).toThrow(message);
});

test.each([
  ['nas.lan ssh-ed25519 KEY comment\r', undefined],
  ['other,*.LAN ssh-ed25519 KEY', undefined],
  ['nas.lan ssh-ed25519 b2xk\nn?s.lan ssh-ed25519 KEY', undefined],
  ['nas.lan ssh-ed25519 b2xk', 'has changed'],
  ['*.lan,!nas.lan ssh-ed25519 KEY', 'is unknown'],
  ['[nas.lan]:2222 ssh-ed25519 KEY\nnasxlan ssh-ed25519 KEY\n#,nas.lan ssh-ed25519 KEY', 'is unknown'],
  ['@cert-authority nas.lan ssh-ed25519 KEY', 'is unknown'],
  ['nas.lan ssh-ed25519 KEY\n@revoked * ssh-ed25519 KEY', 'is revoked'],
])('with the known hosts %j, the objection is: %s', async (text, objection) => {
  const key = Buffer.from('the key');
  const file = `${tempFolder()}/known_hosts`;
  writeFileSync(file, text.replaceAll('KEY', key.toString('base64')));
  const known = await KnownHost.read(parseSftpAddress('sftp://me@nas.lan/a'), [file]);
  expect(known.objectionTo(key)?.message).toEqual(objection && expect.stringContaining(objection));
});

describeWithServer('openssh', 'the SFTP adapter against OpenSSH', () => {
  const keys = process.env.HOLDFAST_TEST_SFTP_KEYS;
  const hostLine = (keyName) => `[127.0.0.1]:${serverPort('openssh')} ${readFileSync(`${keys}/${keyName}.pub`)}`;
  const byte = Buffer.from('x');

  async function open(place) {
    const storage = await openStorage(place.location, place);
    onTestFinished(() => storage.close());
    return storage;
  }
  const tryPut = async (place) => (await open(place)).put('a', byte);

  describeStorageConformance('SFTP', () => open(remotePlace('openssh')));
  describeStorageConformance('SFTP without extensions', () =>
    open({ ...remotePlace('openssh'), sshKey: `${keys}/plain` }),
  );
  testStorageResilience('openssh');

  test('keeps files private, follows links, and hides and sweeps unfinished files', async () => {
    const place = remotePlace('openssh');
    const folder = new URL(place.location).pathname;
    const storage = await open(place);
    await storage.put('packs/0/a', byte);
    writeFileSync(`${folder}/packs/0/b.0123456789ab.partial`, 'half');
    symlinkSync('packs/0', `${folder}/index`);
    expect([statSync(folder).mode & 0o777, statSync(`${folder}/packs/0/a`).mode & 0o777]).toEqual([0o700, 0o600]);
    expect((await listAll(storage, '')).map(({ key }) => key).sort()).toEqual(['index/a', 'packs/0/a']);
    expect(await storage.sweep('packs/')).toBe(4);
    expect(existsSync(`${folder}/packs/0/b.0123456789ab.partial`)).toBe(false);
  });

  test('a folder whose entries the server cannot examine is an error, not an empty listing', async () => {
    const place = { ...remotePlace('openssh'), sshKey: `${keys}/ordinary` };
    const folder = `${new URL(place.location).pathname}/snapshots`;
    const storage = await open(place);
    await storage.put('snapshots/a', byte);
    chmodSync(folder, 0o600);
    for (const top of ['snapshots/', ''])
      await expect(listAll(storage, top)).rejects.toMatchObject({ fault: 'denied' });
    chmodSync(folder, 0o700);
    await storage.delete('snapshots/a');
    expect(await listAll(storage, '')).toEqual([]);
  });

  test.each(['ed25519', 'ecdsa', 'rsa'])('trusts a host that is known only by a hashed %s entry', async (type) => {
    const place = remotePlace('openssh');
    writeFileSync(place.sshKnownHosts, hostLine(`host-${type}`));
    execFileSync('ssh-keygen', ['-H', '-f', place.sshKnownHosts], { stdio: 'ignore' });
    expect(readFileSync(place.sshKnownHosts, 'utf8')).toMatch(/^\|1\|/);
    await expect(tryPut(place)).resolves.toBeUndefined();
  });

  test.each([
    ['is unknown', () => ''],
    ['has changed', () => hostLine('reader')],
  ])('refuses a host key that %s, with a remedy that works', async (state, line) => {
    const place = remotePlace('openssh');
    writeFileSync(place.sshKnownHosts, line());
    const fingerprint = execFileSync('ssh-keygen', ['-lf', `${keys}/host-ed25519.pub`], { encoding: 'utf8' }).split(
      ' ',
    )[1];
    const error = await tryPut(place).catch((error) => error);
    expect(error).toMatchObject({ fault: 'denied', message: expect.stringContaining(state) });
    expect(error.message).toContain(fingerprint);
    expect(existsSync(new URL(place.location).pathname)).toBe(false);
    execFileSync('sh', ['-c', error.hint.slice(error.hint.indexOf('ssh-key'))], { stdio: 'ignore' });
    await tryPut(place);
  });

  test('signs in through an agent', async () => {
    const env = { ...remotePlace('openssh').env, SSH_AUTH_SOCK: `${tempFolder()}/agent` };
    const agent = spawn('ssh-agent', ['-D', '-a', env.SSH_AUTH_SOCK]);
    onTestFinished(() => void agent.kill());
    await once(agent.stdout, 'data');
    const place = { ...remotePlace('openssh'), sshKey: undefined, env };
    await expect(tryPut(place)).rejects.toThrow('accepted no SSH key');
    execFileSync('ssh-add', [`${keys}/writer`], { env: { ...process.env, ...env }, stdio: 'ignore' });
    await tryPut(place);
  });

  test('finds the usual files in ~/.ssh, past an agent that is gone', async () => {
    const { location, env } = remotePlace('openssh');
    await expect(tryPut({ location, env })).rejects.toThrow('no usable key');
    mkdirSync(`${env.HOME}/.ssh`);
    copyFileSync(`${keys}/writer`, `${env.HOME}/.ssh/id_ed25519`);
    copyFileSync(`${keys}/known_hosts`, `${env.HOME}/.ssh/known_hosts`);
    await tryPut({ location, env: { ...env, SSH_AUTH_SOCK: `${env.HOME}/gone` } });
  });

  test('opens a key with its passphrase', async () => {
    const place = { ...remotePlace('openssh'), sshKey: `${tempFolder()}/key` };
    copyFileSync(`${keys}/writer`, place.sshKey);
    execFileSync('ssh-keygen', ['-p', '-a', '1', '-N', 'hunter2', '-f', place.sshKey], { stdio: 'ignore' });
    const withPassphrase = (passphrase) => tryPut({ ...place, env: { HOLDFAST_SSH_PASSPHRASE: passphrase } });
    await expect(tryPut(place)).rejects.toThrow('needs a passphrase');
    await expect(withPassphrase('wrong')).rejects.toThrow('does not open with that passphrase');
    await withPassphrase('hunter2');
  });

  test.each([
    ['host-ed25519', 'denied', 'accepted no SSH key'],
    ['reader', 'denied', 'permission denied'],
    ['writer.pub', 'invalid', 'not a private key'],
    ['missing', 'invalid', 'no such file'],
  ])('a write with the key %s is %s: %s', async (key, fault, cause) => {
    await expect(tryPut({ ...remotePlace('openssh'), sshKey: `${keys}/${key}` })).rejects.toMatchObject({
      fault,
      message: expect.stringContaining(cause),
    });
  });

  test('an unreachable host is named', async () => {
    await expect(tryPut(remotePlace('openssh', await closedPort()))).rejects.toMatchObject({ fault: 'unreachable' });
  });
});
