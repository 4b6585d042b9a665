import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { openStorage } from '@holdfast/storage';
import { closedPort, describeStorageConformance, describeWithServer, tempFolder } from '@holdfast/testkit';
import { onTestFinished, vi } from 'vitest';

// rclone's server takes a file's bytes only in order, and in small requests. The rig is here for its keys.
describeWithServer('openssh', 'the SFTP adapter against rclone serve sftp', () => {
  const keys = process.env.HOLDFAST_TEST_SFTP_KEYS;

  async function serve(client) {
    const [folder, home, port] = [tempFolder(), tempFolder(), await closedPort()];
    const access = ['--key', `${keys}/host-ed25519`, '--authorized-keys', `${keys}/writer.pub`];
    const rclone = spawn('rclone', ['serve', 'sftp', folder, '--addr', `127.0.0.1:${port}`, ...access], {
      env: { PATH: process.env.PATH, HOME: home },
    });
    const ended = once(rclone, 'exit');
    onTestFinished(async () => {
      rclone.kill('SIGKILL');
      await ended;
    });
    let log = '';
    rclone.stderr.on('data', (text) => {
      log += text;
    });
    await vi.waitUntil(() => log.includes('listening'), 60_000);
    const sshKnownHosts = `${home}/known_hosts`;
    writeFileSync(sshKnownHosts, `[127.0.0.1]:${port} ${readFileSync(`${keys}/host-ed25519.pub`)}`);
    const env = { HOME: home, HOLDFAST_SSH_CLIENT: client };
    return openStorage(`sftp://me@127.0.0.1:${port}/new/repository`, { env, sshKey: `${keys}/writer`, sshKnownHosts });
  }

  for (const client of ['system', 'builtin'])
    describeStorageConformance(`By the ${client} client, it`, () => serve(client));
});
