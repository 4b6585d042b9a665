import { homedir } from 'node:os';
import { join } from 'node:path';
import type { StorageOptions } from './options.js';

/** The private keys that are tried when none is named. */
export const USUAL_SSH_KEYS = ['id_ed25519', 'id_ecdsa', 'id_rsa'];

export function sshFiles({ env = process.env, sshKnownHosts }: StorageOptions): {
  sshFolder: string;
  knownHosts: string[];
} {
  const sshFolder = join(env.HOME || homedir(), '.ssh');
  const usual = [join(sshFolder, 'known_hosts'), '/etc/ssh/ssh_known_hosts'];
  return { sshFolder, knownHosts: sshKnownHosts ? [sshKnownHosts] : usual };
}

export function awsFiles(env: NodeJS.ProcessEnv): { filepath: string; configFilepath: string } {
  const folder = join(env.HOME || homedir(), '.aws');
  return {
    filepath: env.AWS_SHARED_CREDENTIALS_FILE || join(folder, 'credentials'),
    configFilepath: env.AWS_CONFIG_FILE || join(folder, 'config'),
  };
}

/** The files on this machine that signing in to a destination may need. Some may not exist. */
export function credentialFiles(location: string, options: StorageOptions = {}): string[] {
  const { env = process.env, sshKey, sshKnownHosts } = options;
  const files = [sshKey, sshKnownHosts];
  if (/^sftp:\/\//i.test(location)) {
    const { sshFolder, knownHosts } = sshFiles(options);
    files.push(...knownHosts, ...(sshKey ? [] : USUAL_SSH_KEYS.map((name) => join(sshFolder, name))));
  } else if (/^s3:\/\//i.test(location)) {
    files.push(...Object.values(awsFiles(env)), env.AWS_CA_BUNDLE, env.AWS_WEB_IDENTITY_TOKEN_FILE);
  }
  return files.flatMap((file) => file || []);
}
