import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { StorageError } from '../error.js';
import type { StorageOptions } from '../options.js';
import { locationOf, type SftpAddress, type SshServer } from './address.js';
import { builtinRoute } from './builtin-route.js';
import { findIdentities } from './identities.js';
import { readKeyFile } from './key-file.js';
import { KnownHost } from './known-hosts.js';
import type { Line, Route } from './route.js';
import { sshCommand } from './ssh-config.js';
import { KeyTrouble } from './ssh-log.js';
import { systemRoute } from './system-route.js';

/** Takes the system's ssh where it can be used, and otherwise the built-in client. */
export async function chooseRoute(
  address: SftpAddress,
  { sshKey, sshKnownHosts, env = process.env }: StorageOptions,
): Promise<{ location: string; route: Route }> {
  const choice = env.HOLDFAST_SSH_CLIENT || 'auto';
  const hint = 'Set HOLDFAST_SSH_CLIENT to system or builtin, or leave it unset.';
  if (!['auto', 'system', 'builtin'].includes(choice)) {
    throw new StorageError('invalid', 'HOLDFAST_SSH_CLIENT names no known client.', { hint });
  }
  const folder = join(env.HOME || homedir(), '.ssh');
  async function builtin(server: SshServer, mainFile: string, keyFile = sshKey): Promise<Route> {
    const knownHost = await KnownHost.read(server, sshKnownHosts ? [mainFile] : [mainFile, '/etc/ssh/ssh_known_hosts']);
    return builtinRoute(
      server,
      knownHost,
      await findIdentities({ user: server.user, keyFile, sshFolder: folder, env }),
    );
  }

  const command =
    choice === 'builtin' ? '' : await sshCommand(address, { folder, key: sshKey, knownHosts: sshKnownHosts }, env);
  if (typeof command === 'string') {
    if (choice === 'system') throw new StorageError('invalid', `Cannot use the system’s ssh: ${command}.`, { hint });
    return { location: address.location, route: await builtin(address, sshKnownHosts || join(folder, 'known_hosts')) };
  }
  // ssh would pass over a key that is not there, and sign in with another.
  if (sshKey) await readKeyFile(sshKey);

  const { server, alias, knownHostsFile, isIndirect } = command;
  let route = systemRoute(command);
  /** The built-in client says better what is wrong with a key, and reads some that ssh refuses, such as PuTTY's. */
  async function mend(trouble: KeyTrouble): Promise<Error> {
    const accepted = trouble.keyFile && existsSync(trouble.keyFile) ? trouble.keyFile : undefined;
    const other = await builtin(server, knownHostsFile, accepted);
    if (choice === 'system' || isIndirect) return trouble;
    route = other;
    return new StorageError('transient', trouble.message, { hint: trouble.hint });
  }
  const open = ({ ready, drop }: Line): (() => void) =>
    route.open({ ready, drop: (cause) => (cause instanceof KeyTrouble ? mend(cause).then(drop, drop) : drop(cause)) });

  // Aliases go by case, and host names do not.
  const host = server.host === address.host ? address.host : alias;
  return { location: locationOf({ ...server, host }, address.written), route: { host: route.host, open } };
}
