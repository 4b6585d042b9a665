// Explains, from what ssh printed, why it ended before the session began.
import { StorageError } from '../error.js';
import { networkFault, printable } from '../remote/network-fault.js';
import { hostKeyRefusal } from './known-hosts.js';
import { noKeyAccepted, noSftp } from './route.js';
import type { SshCommand } from './ssh-config.js';

const NETWORK_CODES: [RegExp, string][] = [
  [/resolve hostname .*: Temporary failure/, 'EAI_AGAIN'],
  [/Could not resolve hostname|connect failed: (Name or service|Temporary failure)/, 'ENOTFOUND'],
  [/connect (to host .*|failed): Connection refused/, 'ECONNREFUSED'],
  [/connect (to host .*|failed): \w+ timed out/, 'ETIMEDOUT'],
  [/connect (to host .*|failed): Network is/, 'ENETUNREACH'],
  [/connect (to host .*|failed): /, 'EHOSTUNREACH'],
];
const LASTING =
  /Unable to negotiate|administratively prohibited|Bad (owner|configuration)|: not found|command not found/;

/** ssh had no key to offer, or could not sign with the one that it had. */
export class KeyTrouble extends StorageError {
  /** The file of the key that the server would have taken. */
  keyFile: string | undefined;
}

/** ssh did not find the host's key, or a key that the server takes. Its configuration may have hidden the usual files. */
export class FilesTrouble extends StorageError {
  constructor({ fault, message, hint }: StorageError) {
    super(fault, message, { hint });
  }
}

/** The last things that ssh said to the user. */
export const wordsOf = (log: string): string =>
  printable(
    log
      .split(/[\r\n]+/)
      .filter((line) => line && !/^(debug\d: |@|OpenSSH_|Authenticated to |Transferred: |Bytes per second)/.test(line))
      .slice(-3)
      .join(' '),
  );

function signInFault(log: string, host: string, user: string): StorageError {
  const hint =
    'ssh may not ask for a passphrase or a PIN here. Load the key into ssh-agent with ssh-add, or see --ssh-key.';
  const said = `ssh said: ${wordsOf(log)}.`;
  // A jump host's ssh prints no details, and a hardware key that does not answer is beyond the built-in client.
  if (!log.includes('debug1: Server host key') || log.includes('signing failed')) {
    return new StorageError('denied', `Cannot sign in to ${host}. ${said}`, { hint });
  }
  const refusal = noKeyAccepted(host, user);
  if (log.includes('Offering public key') && !/^Load key |Server accepts key|no mutual signature/m.test(log))
    return new FilesTrouble(refusal);
  const keyFile = /Server accepts key: (.+) \S+ SHA256:\S+ explicit\s*$/m.exec(log)?.[1];
  return Object.assign(new KeyTrouble('denied', `${refusal.message} ${said}`, { hint }), { keyFile });
}

export function sshFault(log: string, status: number | null, command: SshCommand): Error {
  const { server, alias, knownHostsFile, isIndirect } = command;
  const host = `${server.host}:${server.port}`;
  const said = wordsOf(log) || 'ssh ended';
  const tryIt = `Try \`sftp -P ${server.port} ${alias}\`, or set HOLDFAST_SSH_CLIENT=builtin to connect without ssh.`;

  if (log.includes('Host key verification failed')) {
    const fingerprint = /^debug1: Server host (?:key|certificate): \S+ (SHA256:[\w+/]+)/m.exec(log)?.[1];
    if (!fingerprint) {
      const hint = `Connect once yourself, and confirm its fingerprint: ssh ${alias}`;
      return new StorageError('denied', `The key of a jump host on the way to ${host} is not trusted.`, { hint });
    }
    const record = {
      mainFile: knownHostsFile,
      revokedIn: /REVOKED HOST KEY|revoked by file/.test(log) ? 'the known hosts' : undefined,
      changedFrom: /^Offending \S+ key in (.+):\d+/m.exec(log)?.[1],
      add: isIndirect ? `ssh -o UserKnownHostsFile="${knownHostsFile}" -p ${server.port} ${alias}` : undefined,
    };
    const refusal = hostKeyRefusal(server, fingerprint, record);
    return record.revokedIn || record.changedFrom ? refusal : new FilesTrouble(refusal);
  }
  if (/Permission denied \(|Too many authentication failures/.test(log)) return signInFault(log, host, server.user);
  if (log.includes('subsystem request failed') || (log.includes('Sending subsystem') && status && status !== 255)) {
    return noSftp(host, said);
  }
  if (LASTING.test(said)) return new StorageError('failed', `Cannot connect to ${host}: ${said}.`, { hint: tryIt });
  const code = NETWORK_CODES.find(([pattern]) => pattern.test(log.replace(/^debug\d: .*/gm, '')))?.[1];
  // The one that cannot be reached may be a jump host.
  const [, name, port] = /(?:connect to host|resolve hostname) (\S+?)(?: port (\d+))?: /.exec(log) ?? [];
  return networkFault(name ? [name, port].filter(Boolean).join(':') : host, Object.assign(new Error(said), { code }));
}
