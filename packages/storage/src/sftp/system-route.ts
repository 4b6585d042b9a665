import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { isWindows } from '@holdfast/system';
import { pipedSession } from './piped-session.js';
import { type Line, noSftp, type Route } from './route.js';
import type { SshCommand } from './ssh-config.js';
import { sshFault, wordsOf } from './ssh-log.js';

const LOG_LENGTH = 64 << 10;

/** ssh takes a passphrase only from a program. This one holds no secret, and answers no other question. */
function writeAskpass(): string | undefined {
  const script = `#!/bin/sh
case $1 in "Enter passphrase for key"*) ;; *) exit 1 ;; esac
printf '%s\\n' "$HOLDFAST_SSH_PASSPHRASE"
`;
  try {
    const file = join(mkdtempSync(join(tmpdir(), 'holdfast-ssh-')), 'askpass');
    writeFileSync(file, script, { mode: 0o700 });
    return file;
  } catch {
    return undefined;
  }
}

/** Connects through the system's ssh, and so in every way that the user has set up for it. */
export function systemRoute(command: SshCommand): Route {
  const { program, args, alias, server, env } = command;
  const host = `${server.host}:${server.port}`;

  function open({ ready, drop }: Line): () => void {
    const askpass = env.HOLDFAST_SSH_PASSPHRASE && !isWindows ? writeAskpass() : undefined;
    const removeAskpass = () => askpass && rmSync(dirname(askpass), { recursive: true, force: true });
    const ssh = spawn(program, [...args, '-o', `BatchMode=${askpass ? 'no' : 'yes'}`, '-s', '--', alias, 'sftp'], {
      // A jump host's ssh gets none of the options. With no terminal and no dialogue, it cannot ask anything either.
      env: { ...env, SSH_ASKPASS: askpass ?? 'false', SSH_ASKPASS_REQUIRE: askpass ? 'force' : 'never' },
      // Nor does Ctrl-C end it while the lease is still to be given up.
      detached: !isWindows,
      windowsHide: true,
    });
    let log = '';
    let isReady = false;
    let isEnded = false;
    function end(): void {
      removeAskpass();
      if (isEnded || ssh.pid === undefined) return;
      isEnded = true;
      try {
        // The whole group, which holds any proxy command.
        process.kill(isWindows ? ssh.pid : -ssh.pid);
      } catch {}
    }

    ssh.on('error', drop).on('exit', end);
    ssh.on('close', (status) =>
      drop(isReady ? new Error(wordsOf(log) || 'the server ended the session') : sshFault(log, status, command)),
    );
    ssh.stdin.on('error', () => {});
    ssh.stderr.setEncoding('utf8').on('data', (text: string) => {
      log = (log + text).slice(-LOG_LENGTH);
    });
    const sftp = pipedSession(ssh.stdin, ssh.stdout);
    sftp.on('error', (error: Error) => drop(isReady ? error : noSftp(host, error.message)));
    sftp.on('ready', () => {
      isReady = true;
      log = '';
      removeAskpass();
      ready(sftp);
    });
    return () => {
      end();
      for (const stream of [ssh.stdin, ssh.stdout, ssh.stderr]) stream.destroy();
      ssh.unref();
    };
  }

  return { host, open };
}
