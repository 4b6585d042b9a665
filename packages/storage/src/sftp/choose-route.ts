import { existsSync } from 'node:fs';
import { SYSTEM_KNOWN_HOSTS, sshFolder, usualKnownHosts } from '../credential-files.js';
import { isStorageFault, StorageError } from '../error.js';
import type { StorageOptions } from '../options.js';
import { locationOf, type SftpAddress, type SshServer } from './address.js';
import { builtinRoute } from './builtin-route.js';
import { findIdentities } from './identities.js';
import { readKeyFile } from './key-file.js';
import { KnownHost } from './known-hosts.js';
import type { Line, Route } from './route.js';
import { type SshCommand, sshCommand } from './ssh-config.js';
import { FilesTrouble, KeyTrouble } from './ssh-log.js';
import { systemRoute } from './system-route.js';

/** A route that stands in for ssh. If it is turned away too, what ssh said is the better explanation. */
function standingIn(route: Route, trouble: StorageError): Route {
  const open = ({ ready, drop }: Line): (() => void) =>
    route.open({ ready, drop: (cause) => drop(isStorageFault(cause, 'denied') ? trouble : cause) });
  return { host: route.host, open };
}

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
  const folder = sshFolder(env);
  const usualFile = sshKnownHosts || usualKnownHosts(folder);
  const recordOf = (server: SshServer, mainFile: string): Promise<KnownHost> =>
    KnownHost.read(server, sshKnownHosts ? [mainFile] : [mainFile, SYSTEM_KNOWN_HOSTS]);
  async function builtin(server: SshServer, mainFile: string, keyFile = sshKey): Promise<Route> {
    return builtinRoute(
      server,
      await recordOf(server, mainFile),
      await findIdentities({ user: server.user, keyFile, sshFolder: folder, env }),
    );
  }

  /** The way with no ssh configuration at all, for a host whose key is on record under the name in the address. */
  async function unconfigured(trouble: StorageError): Promise<Route> {
    const attempt = async () => (await recordOf(address, usualFile)).isOnRecord && builtin(address, usualFile);
    const other = choice === 'auto' && (await attempt().catch(() => false as const));
    if (!other) throw trouble;
    return standingIn(other, trouble);
  }

  let command: SshCommand | string = '';
  try {
    if (choice !== 'builtin')
      command = await sshCommand(address, { folder, key: sshKey, knownHosts: sshKnownHosts }, env);
  } catch (trouble) {
    // The configuration that cannot be read may name another user, whose folders are other places.
    if (!(trouble instanceof StorageError) || address.written.user === undefined) throw trouble;
    return { location: address.location, route: await unconfigured(trouble) };
  }
  if (typeof command === 'string') {
    if (choice === 'system') throw new StorageError('invalid', `Cannot use the system’s ssh: ${command}.`, { hint });
    return { location: address.location, route: await builtin(address, usualFile) };
  }
  // ssh would pass over a key that is not there, and sign in with another.
  if (sshKey) await readKeyFile(sshKey);

  const { server, alias, knownHostsFile, isIndirect } = command;
  const system = systemRoute(command);
  let route = system;
  /** The built-in client says better what is wrong with a key, and reads some that ssh refuses, such as PuTTY's. */
  async function forKey(trouble: KeyTrouble): Promise<Route> {
    const accepted = trouble.keyFile && existsSync(trouble.keyFile) ? trouble.keyFile : undefined;
    const other = await builtin(server, knownHostsFile, accepted);
    if (choice === 'system' || isIndirect) throw trouble;
    return other;
  }
  const leadsElsewhere =
    isIndirect || server.host !== address.host || server.port !== address.port || server.user !== address.user;
  async function mend(trouble: StorageError): Promise<Error> {
    route = await (trouble instanceof KeyTrouble ? forKey(trouble) : unconfigured(trouble));
    return new StorageError('transient', trouble.message, { hint: trouble.hint });
  }
  const isMendable = (cause: Error): cause is StorageError =>
    cause instanceof KeyTrouble || (cause instanceof FilesTrouble && !leadsElsewhere);
  const open = (line: Line): (() => void) => {
    if (route !== system) return route.open(line);
    const { ready, drop } = line;
    return route.open({ ready, drop: (cause) => (isMendable(cause) ? mend(cause).then(drop, drop) : drop(cause)) });
  };

  // Aliases go by case, and host names do not.
  const host = server.host === address.host ? address.host : alias;
  return { location: locationOf({ ...server, host }, address.written), route: { host: route.host, open } };
}
