import { existsSync } from 'node:fs';
import { join } from 'node:path';
import ssh2, { type AnyAuthMethod, type BaseAgent, type ParsedKey } from 'ssh2';
import { USUAL_SSH_KEYS } from '../credential-files.js';
import { StorageError } from '../error.js';
import { publicHalf, readKey } from './key-file.js';

const WINDOWS_AGENT = '\\\\.\\pipe\\openssh-ssh-agent';

export interface IdentitySources {
  user: string;
  keyFile: string | undefined;
  sshFolder: string;
  env: NodeJS.ProcessEnv;
}

/** An agent that offers one key only. A server hangs up after a few wrong ones, and may ban whoever tried them. */
function agentFor(key: ParsedKey, socket: string): BaseAgent {
  const agent = ssh2.createAgent(socket);
  agent.getIdentities = (done) => done(undefined, [key]);
  return agent;
}

/** The ways to sign in, in order: the key that was named, or else the agent and then the usual key files. */
export async function findIdentities({ user, keyFile, sshFolder, env }: IdentitySources): Promise<AnyAuthMethod[]> {
  const agent = env.SSH_AUTH_SOCK || (process.platform === 'win32' && existsSync(WINDOWS_AGENT) && WINDOWS_AGENT);
  const viaAgent: AnyAuthMethod[] = agent ? [{ type: 'agent', username: user, agent }] : [];
  const viaKey = (key: ParsedKey): AnyAuthMethod => ({ type: 'publickey', username: user, key });
  const passphrase = env.HOLDFAST_SSH_PASSPHRASE;

  if (keyFile) {
    const key = await readKey(keyFile, passphrase);
    if (key !== 'locked') return [viaKey(key)];
    if (agent && !passphrase) {
      const half = await publicHalf(keyFile).catch(() => undefined);
      return half ? [{ type: 'agent', username: user, agent: agentFor(half, agent) }] : viaAgent;
    }
    const problem = passphrase ? 'does not open with that passphrase' : 'needs a passphrase';
    throw new StorageError('denied', `The SSH key ${keyFile} ${problem}.`, {
      hint: 'Load it into ssh-agent with ssh-add, or put its passphrase in HOLDFAST_SSH_PASSPHRASE.',
    });
  }
  const usual = await Promise.all(
    USUAL_SSH_KEYS.map((name) => readKey(join(sshFolder, name), passphrase).catch(() => {})),
  );
  const identities = [...viaAgent, ...usual.flatMap((key) => (key && key !== 'locked' ? [viaKey(key)] : []))];
  if (identities.length > 0) return identities;
  throw new StorageError('denied', `There is no SSH agent, and no usable key in ${sshFolder}.`, {
    hint: 'Give a private key with --ssh-key FILE, or load one into ssh-agent.',
  });
}
