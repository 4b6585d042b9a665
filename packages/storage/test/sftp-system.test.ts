import { execFileSync } from 'node:child_process';
import {
  appendFileSync,
  chmodSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:net';
import { openStorage } from '@holdfast/storage';
import {
  closedPort,
  describeWithServer,
  remotePlace,
  serveOnLoopback,
  serverPort,
  tempFolder,
} from '@holdfast/testkit';
import { expect, onTestFinished, test, vi } from 'vitest';

describeWithServer('openssh', 'SFTP through the system’s ssh', () => {
  const keys = process.env.HOLDFAST_TEST_SFTP_KEYS;

  async function put(place) {
    const storage = await openStorage(place.location, place);
    onTestFinished(() => storage.close());
    await storage.put('a', Buffer.from('x'));
    return storage;
  }

  /** A home whose configuration alone says what `MyNas` is. `first` overrules the rest. */
  function configured(first = '', key = `${keys}/writer`) {
    const { location, env, sshKnownHosts } = remotePlace('openssh');
    const { username, pathname } = new URL(location);
    mkdirSync(`${env.HOME}/.ssh`);
    const config = `${first}
      Host gate
        IdentityFile ${keys}/jump
      Host MyNas
        IdentityFile ${key}
      Host *
        HostName 127.0.0.1
        Port ${serverPort('openssh')}
        User ${username}
        UserKnownHostsFile ${sshKnownHosts}`;
    writeFileSync(`${env.HOME}/.ssh/config`, config);
    return { location: `sftp://MyNas${pathname}`, env, folder: pathname, knownHosts: sshKnownHosts, username };
  }

  function copyOfWriter(name = 'key') {
    const key = `${tempFolder()}/${name}`;
    copyFileSync(`${keys}/writer`, key);
    return key;
  }

  test.each([
    ['an alias', ''],
    ['a jump host', 'Host MyNas\nProxyJump gate'],
    [
      'settings meant for a shell',
      'RequestTTY force\nRemoteCommand tmux\nLogLevel QUIET\nStdinNull yes\nForkAfterAuthentication yes',
    ],
  ])('follows the configuration: %s', async (_, first) => {
    const place = configured(first);
    const { location } = await put(place);
    expect(readdirSync(place.folder)).toEqual(['a']);
    expect(location).toBe(`sftp://${place.username}@MyNas:${serverPort('openssh')}${place.folder}`);
  });

  test('the address overrules the configuration', async () => {
    const place = configured(`User nobody-at-all\nPort ${await closedPort()}`);
    await put({ ...place, location: `sftp://${place.username}@MyNas:${serverPort('openssh')}${place.folder}` });
    expect(readdirSync(place.folder)).toEqual(['a']);
  });

  test('signs in with a certificate', async () => {
    const place = { ...remotePlace('openssh'), sshKey: `${tempFolder()}/key` };
    execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', place.sshKey]);
    await expect(put(place)).rejects.toThrow('accepted no SSH key');
    const user = new URL(place.location).username;
    execFileSync('ssh-keygen', ['-q', '-s', `${keys}/authority`, '-I', 'test', '-n', user, `${place.sshKey}.pub`]);
    await put(place);
  });

  test.each(['StrictHostKeyChecking no', 'StrictHostKeyChecking accept-new', 'NoHostAuthenticationForLocalhost yes'])(
    'checks the host in spite of %s',
    async (setting) => {
      const place = configured(setting);
      writeFileSync(place.knownHosts, '');
      await expect(put(place)).rejects.toThrow(`is unknown: it is not in ${place.knownHosts}`);
      expect([existsSync(place.folder), readFileSync(place.knownHosts, 'utf8')]).toEqual([false, '']);
    },
  );

  test.each([
    ['an unknown jump host', 'UserKnownHostsFile /dev/null', undefined, 'jump host'],
    ['an unknown jump host, with a passphrase at hand', 'UserKnownHostsFile /dev/null', 'yes', 'jump host'],
    ['a jump host that takes no key', 'PubkeyAuthentication no', undefined, 'Permission denied'],
  ])('asks nothing about %s', async (_, setting, passphrase, cause) => {
    const place = configured(`Host MyNas\nProxyJump gate\nHost gate\n${setting}`);
    const askpass = `${place.env.HOME}/askpass`;
    writeFileSync(askpass, '#!/bin/sh\ntouch "$0.asked"; echo yes', { mode: 0o700 });
    const env = {
      ...place.env,
      SSH_ASKPASS: askpass,
      SSH_ASKPASS_REQUIRE: 'force',
      HOLDFAST_SSH_PASSPHRASE: passphrase,
    };
    await expect(put({ ...place, env })).rejects.toMatchObject({
      fault: 'denied',
      message: expect.stringContaining(cause),
    });
    expect(existsSync(`${askpass}.asked`)).toBe(false);
  });

  test('names a jump host that cannot be reached', async () => {
    const port = await closedPort();
    await expect(put(configured(`Host MyNas\nProxyJump gate:${port}`))).rejects.toThrow(
      `Cannot reach 127.0.0.1:${port}`,
    );
  });

  test('opens a configured key with the passphrase, and names it without', async () => {
    const key = copyOfWriter();
    execFileSync('ssh-keygen', ['-q', '-p', '-a', '1', '-N', '-n $x `y` %s\\', '-f', key]);
    const place = configured('Host MyNas\nProxyJump gate', key);
    await expect(put(place)).rejects.toThrow(`The SSH key ${key} needs a passphrase`);
    await put({ ...place, env: { ...place.env, HOLDFAST_SSH_PASSPHRASE: '-n $x `y` %s\\' } });
  });

  test('takes paths with spaces and percent signs as they are', async () => {
    const place = { ...remotePlace('openssh'), sshKey: copyOfWriter("-it's 100%d") };
    const sshKnownHosts = `${tempFolder()}/known %h hosts`;
    copyFileSync(place.sshKnownHosts, sshKnownHosts);
    await expect(
      put({ ...place, sshKnownHosts, env: { ...place.env, HOLDFAST_SSH_CLIENT: 'system' } }),
    ).resolves.toBeDefined();
  });

  test.each(['-oProxyCommand=x', 'a;b', '$(x)', 'a b', 'a`x`'])('never gives ssh the user name %s', async (user) => {
    const place = remotePlace('openssh');
    place.location = place.location.replace(/\/\/.*?@/, `//${encodeURIComponent(user)}@`);
    await expect(put(place)).rejects.toThrow(`accepted no SSH key for the user ${user}.`);
    await expect(put({ ...place, env: { ...place.env, HOLDFAST_SSH_CLIENT: 'system' } })).rejects.toThrow('not safe');
  });

  test('leaves to the built-in client a key that ssh refuses, unless told not to', async () => {
    const place = { ...remotePlace('openssh'), sshKey: copyOfWriter() };
    chmodSync(place.sshKey, 0o644);
    await put(place);
    await expect(put({ ...place, env: { ...place.env, HOLDFAST_SSH_CLIENT: 'system' } })).rejects.toThrow(
      'bad permissions',
    );
  });

  test.each([
    ['none', 'no ssh on the PATH'],
    ['another make', 'is not OpenSSH'],
  ])('uses the built-in client where the machine’s ssh is %s', async (kind, reason) => {
    const place = remotePlace('openssh');
    place.env.PATH = tempFolder();
    if (kind !== 'none') writeFileSync(`${place.env.PATH}/ssh`, '#!/bin/sh\nexit 1', { mode: 0o700 });
    await put(place);
    await expect(put({ ...place, env: { ...place.env, HOLDFAST_SSH_CLIENT: 'system' } })).rejects.toThrow(reason);
  });

  test.each([
    ['cannot be read', 'Nonsense yes', 'Bad configuration option'],
    ['hides the known hosts', 'UserKnownHostsFile /dev/null\nStrictHostKeyChecking no', 'is unknown'],
    ['names another key', `IdentitiesOnly yes\nIdentityFile ${keys}/authority`, 'accepted no SSH key'],
  ])('the usual files still serve under a configuration that %s', async (_, config, refusal) => {
    const { location, env, sshKnownHosts } = remotePlace('openssh');
    const folder = `${env.HOME}/.ssh`;
    mkdirSync(folder);
    writeFileSync(`${folder}/config`, config);
    copyFileSync(sshKnownHosts, `${folder}/known_hosts`);
    copyFileSync(`${keys}/writer`, `${folder}/id_ed25519`);
    // As in the account's own home, where ssh is not told of the usual keys.
    const ssh = execFileSync('sh', ['-c', 'command -v ssh'], { encoding: 'utf8' }).trim();
    const script = `for a; do shift; case $a in IdentityFile=*) a=Compression=no ;; esac; set -- "$@" "$a"; done`;
    writeFileSync(`${env.HOME}/ssh`, `#!/bin/sh\n${script}\nexec "${ssh}" "$@"`, { mode: 0o700 });
    const place = { location, env: { ...env, PATH: `${env.HOME}:${process.env.PATH}` } };
    if (!config.includes('Identit')) place.sshKey = `${folder}/id_ed25519`;
    await expect(put({ ...place, env: { ...place.env, HOLDFAST_SSH_CLIENT: 'system' } })).rejects.toThrow(refusal);
    await put(place);
    writeFileSync(
      `${folder}/known_hosts`,
      readFileSync(sshKnownHosts, 'utf8').replace(/ .*/s, ` ${readFileSync(`${keys}/jump.pub`)}`),
    );
    await expect(put(place)).rejects.toThrow(/host key|Bad configuration/);
  });

  test('names a bad configuration, which the built-in client does not read, and a bad choice', async () => {
    const place = { ...remotePlace('openssh'), env: configured('Nonsense yes').env };
    const by = (client) => put({ ...place, env: { ...place.env, HOLDFAST_SSH_CLIENT: client } });
    await expect(by('system')).rejects.toThrow('Bad configuration option: nonsense');
    // Only the configuration could say who the user is, or what an alias stands for.
    for (const location of [place.location.replace(/\/\/.*?@/, '//'), 'sftp://me@MyNas/b']) {
      await expect(put({ ...place, location })).rejects.toThrow('Bad configuration option: nonsense');
    }
    await expect(by('putty')).rejects.toMatchObject({ fault: 'invalid' });
    await by('builtin');
  });

  test.each(['echo Welcome; cat', 'exit 1'])('a server that runs `%s` does not offer SFTP', async (command) => {
    const place = { ...remotePlace('openssh'), sshKey: `${tempFolder()}/key` };
    execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', place.sshKey]);
    appendFileSync(`${keys}/authorized_keys`, `restrict,command="${command}" ${readFileSync(`${place.sshKey}.pub`)}`);
    await expect(put(place)).rejects.toThrow('does not offer SFTP');
  });

  test('keeps the repository’s password from ssh', async () => {
    const place = configured('Match exec "env >> $HOME/seen"');
    await put({ ...place, env: { ...place.env, HOLDFAST_PASSWORD: 'hunter2', OTHER: 'passed on' } });
    const seen = readFileSync(`${place.env.HOME}/seen`, 'utf8');
    expect([seen.includes('hunter2'), seen.includes('passed on')]).toEqual([false, true]);
  });

  test('closing ends an ssh that is still waiting', async () => {
    const sockets = [];
    const port = await serveOnLoopback(createServer((socket) => sockets.push(socket.resume())));
    const place = configured(`Port ${port}\nConnectTimeout 3600`);
    const storage = await openStorage(place.location, place);
    const reading = expect(storage.get('a')).rejects.toThrow('has been closed');
    await vi.waitUntil(() => sockets.length > 0, 60_000);
    await storage.close();
    await reading;
    await vi.waitUntil(() => sockets[0].destroyed, 60_000);
  });
});
