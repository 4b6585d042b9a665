// Finds OpenSSH's client, and asks it what the user's configuration makes of an address.
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { userInfo } from 'node:os';
import { delimiter, isAbsolute, join, resolve } from 'node:path';
import { attempt } from '@holdfast/system';
import { USUAL_SSH_KEYS } from '../credential-files.js';
import { StorageError } from '../error.js';
import { printable } from '../remote/network-fault.js';
import type { SftpAddress, SshServer } from './address.js';

export interface SshFiles {
  /** `.ssh` in the home that the environment names. */
  folder: string;
  key: string | undefined;
  knownHosts: string | undefined;
}

export interface SshCommand {
  program: string;
  /** Everything up to the host's name. */
  args: string[];
  env: NodeJS.ProcessEnv;
  /** The host as the address spells it, which may be an alias. */
  alias: string;
  server: SshServer;
  knownHostsFile: string;
  /** Whether the way leads through a jump host or a proxy, or the host's key is on record under another name. */
  isIndirect: boolean;
}

/** `ProxyCommand` and `Match exec` hand the user's name to a shell. */
const PLAIN_USER = /^[\p{L}\p{N}_]([\p{L}\p{N}_.@+=,\\-]*[\p{L}\p{N}_-])?$/u;
const UNQUOTABLE = /["\\\p{Cc}]|\$\{/u;

/** These come before the user's configuration, and so overrule it. */
const FIXED = [
  'StrictHostKeyChecking=yes',
  'NoHostAuthenticationForLocalhost=no',
  'UpdateHostKeys=no',
  'CheckHostIP=no',
  // A shared connection may have been made with no host check, and cannot be replaced when it stalls.
  'ControlPath=none',
  'PasswordAuthentication=no',
  'KbdInteractiveAuthentication=no',
  'ClearAllForwardings=yes',
  'ForwardAgent=no',
  'ForwardX11=no',
  'PermitLocalCommand=no',
  'RemoteCommand=none',
  'RequestTTY=no',
  // Only this level names the host's key and the keys that were tried.
  'LogLevel=DEBUG1',
  'FingerprintHash=sha256',
];

const asArguments = (options: string[]): string[] => options.flatMap((option) => ['-o', option]);
const fullPath = (file: string): string =>
  process.platform === 'win32' ? resolve(file).replaceAll('\\', '/') : resolve(file);
const quoted = (file: string): string => `"${fullPath(file).replaceAll('%', '%%')}"`;

/** The settings in force, or nothing if the program is not OpenSSH's. */
function settingsOf(program: string, args: string[], env: NodeJS.ProcessEnv): Promise<Map<string, string> | undefined> {
  return new Promise((done, reject) => {
    execFile(program, ['-G', ...args], { env, timeout: 20_000, windowsHide: true }, (error, stdout, stderr) => {
      if (error?.code === 255 || error?.killed) {
        const said = printable(stderr.replace(/^debug\d: .*/gm, '')) || 'it did not finish';
        const hint = 'Mend that, or set HOLDFAST_SSH_CLIENT=builtin to connect without ssh.';
        return reject(new StorageError('invalid', `ssh cannot read its configuration: ${said}.`, { hint }));
      }
      const settings = new Map([...stdout.matchAll(/^(\w+) (.*)/gm)].map(([, name, value]) => [name!, value!]));
      done(!error && settings.has('hostname') ? settings : undefined);
    }).stdin?.end();
  });
}

/** How to run the system's ssh for an address, or why it cannot be used. */
export async function sshCommand(
  address: SftpAddress,
  files: SshFiles,
  givenEnv: NodeJS.ProcessEnv,
): Promise<SshCommand | string> {
  // A broad `SendEnv` would hand the repository's password to the server.
  const kept = Object.entries(givenEnv).filter(([name]) => !/^HOLDFAST_(?!SSH_PASSPHRASE$)/.test(name));
  const env: NodeJS.ProcessEnv = { PATH: process.env.PATH, ...Object.fromEntries(kept) };
  const program = (env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, process.platform === 'win32' ? 'ssh.exe' : 'ssh'))
    .find((path) => isAbsolute(path) && existsSync(path));
  const home = attempt(() => userInfo().homedir);
  const { user, host: alias, port } = address.written;
  if (!program) return 'there is no ssh on the PATH';
  if (home === undefined) return 'this user has no account entry';
  if (user !== undefined && !PLAIN_USER.test(user))
    return 'the user name holds a character that is not safe to give it';
  if (Object.values(files).some((file) => file && UNQUOTABLE.test(fullPath(file)))) {
    return 'the path of a key or of the known hosts holds a character that it would misread';
  }

  // ssh goes by the account's home, whatever HOME says.
  const inOtherHome = (name: string): string[] =>
    [join(files.folder, name)].filter((file) => files.folder !== join(home, '.ssh') && existsSync(file));
  const keys = files.key ? [files.key] : USUAL_SSH_KEYS.flatMap(inOtherHome);
  const [knownHosts] = files.knownHosts ? [files.knownHosts] : inOtherHome('known_hosts');
  const args = [
    ...inOtherHome('config').flatMap((file) => ['-F', file]),
    ...(user === undefined ? [] : ['-l', user]),
    ...(port === undefined ? [] : ['-p', String(port)]),
    ...asArguments([
      ...FIXED,
      ...keys.map((key) => `IdentityFile=${quoted(key)}`),
      ...(files.key ? ['IdentitiesOnly=yes'] : []),
      ...(files.knownHosts ? [`UserKnownHostsFile=${quoted(files.knownHosts)}`, 'GlobalKnownHostsFile=none'] : []),
    ]),
  ];
  const settings = await settingsOf(program, [...args, '-s', '--', alias, 'sftp'], env);
  if (!settings) return `${program} is not OpenSSH`;

  const isProxied = settings.has('proxyjump') || settings.has('proxycommand');
  const configured = settings.get('userknownhostsfile') ?? '';
  const isUsual = /\.ssh[\\/]known_hosts .*known_hosts2$/.test(configured);
  const more = [
    // Through a jump host, the time would include signing in there.
    settings.get('connecttimeout') === 'none' && !isProxied && 'ConnectTimeout=8',
    settings.get('serveraliveinterval') === '0' && 'ServerAliveInterval=60',
    knownHosts && isUsual && `UserKnownHostsFile=${quoted(knownHosts)}`,
    // Older versions refuse these options, so each is only given where the configuration has set it.
    files.knownHosts && settings.has('knownhostscommand') && 'KnownHostsCommand=none',
    settings.get('stdinnull') === 'yes' && 'StdinNull=no',
    settings.get('forkafterauthentication') === 'yes' && 'ForkAfterAuthentication=no',
  ];
  return {
    program,
    args: [...args, ...asArguments(more.filter((option): option is string => Boolean(option)))],
    env,
    alias,
    server: { user: settings.get('user')!, host: settings.get('hostname')!, port: Number(settings.get('port')) },
    knownHostsFile: files.knownHosts ?? (isUsual ? join(files.folder, 'known_hosts') : configured.split(' ')[0]!),
    isIndirect: isProxied || settings.has('hostkeyalias'),
  };
}
