import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { attempt, homeFolder } from '@holdfast/system';
import type { StorageOptions } from './options.js';

/** The private keys that are tried when none is named. */
export const USUAL_SSH_KEYS = ['id_ed25519', 'id_ecdsa', 'id_rsa'];
export const SYSTEM_KNOWN_HOSTS = '/etc/ssh/ssh_known_hosts';

const MAX_INCLUDE_DEPTH = 4;
const NAMES_FILES = /^\s*(Include|IdentityFile|CertificateFile|(?:User|Global)KnownHostsFile)[\s=]+(.+)/gim;

const homeOf = (env: NodeJS.ProcessEnv): string => env.HOME || homeFolder();

export const sshFolder = (env: NodeJS.ProcessEnv): string => join(homeOf(env), '.ssh');
export const usualKnownHosts = (folder: string): string => join(folder, 'known_hosts');

/** The files that a path stands for, with wildcards in its last part. */
function matching(path: string): string[] {
  const parts = basename(path).split('*');
  const pattern = new RegExp(`^${parts.map((part) => part.replace(/\W/g, '\\$&')).join('.*')}$`);
  const names = attempt(() => readdirSync(dirname(path))) ?? [];
  return names.filter((name) => pattern.test(name)).map((name) => join(dirname(path), name));
}

/** An ssh configuration and the files that it names. Those of every host count, since one may be a jump to another. */
function sshConfigFiles(file: string, home: string, depth = 0): string[] {
  let text = '';
  try {
    if (depth < MAX_INCLUDE_DEPTH && statSync(file).isFile()) text = readFileSync(file, 'utf8');
  } catch {
    // Then ssh cannot read it either.
  }
  const named = [...text.matchAll(NAMES_FILES)].flatMap(([, keyword, words]) =>
    (words!.match(/"[^"]*"|\S+/g) ?? []).flatMap((word) => {
      const written = word.replaceAll('"', '').replace(/^(~|%d|\$\{HOME\})/, () => home);
      // A token such as %h stands for a host or a user.
      const paths = matching(resolve(home, '.ssh', written.replace(/%\w/g, '*')));
      return /include/i.test(keyword!) ? paths.flatMap((path) => sshConfigFiles(path, home, depth + 1)) : paths;
    }),
  );
  return [file, ...named];
}

export function awsFiles(env: NodeJS.ProcessEnv): { filepath: string; configFilepath: string } {
  const folder = join(homeOf(env), '.aws');
  return {
    filepath: env.AWS_SHARED_CREDENTIALS_FILE || join(folder, 'credentials'),
    configFilepath: env.AWS_CONFIG_FILE || join(folder, 'config'),
  };
}

/** The files on this machine that signing in to a destination may need. Some may not exist. */
export function credentialFiles(location: string, options: StorageOptions = {}): string[] {
  const { env = process.env, sshKey, sshKnownHosts } = options;
  const files = [sshKey, sshKnownHosts];
  const home = homeOf(env);
  if (/^sftp:\/\//i.test(location)) {
    const folder = sshFolder(env);
    files.push(...sshConfigFiles(join(folder, 'config'), home));
    if (!sshKey) files.push(...USUAL_SSH_KEYS.flatMap((name) => [join(folder, name), join(folder, `${name}_sk`)]));
    if (!sshKnownHosts) files.push(usualKnownHosts(folder), SYSTEM_KNOWN_HOSTS);
  } else if (/^rclone:/i.test(location)) {
    const folders = [env.APPDATA, env.XDG_CONFIG_HOME, join(home, '.config')];
    const usual = [
      ...folders.map((folder) => folder && join(folder, 'rclone', 'rclone.conf')),
      join(home, '.rclone.conf'),
    ];
    files.push(...(env.RCLONE_CONFIG ? [env.RCLONE_CONFIG] : usual));
  } else if (/^s3:\/\//i.test(location)) {
    files.push(...Object.values(awsFiles(env)), env.AWS_CA_BUNDLE, env.AWS_WEB_IDENTITY_TOKEN_FILE);
  }
  return files.flatMap((file) => file || []);
}
