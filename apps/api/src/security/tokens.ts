import { type Access, createSecretFile } from '@holdfast/jobs';
import { HoldfastError, ownFiles, platformFolders, readPasswordFile } from '@holdfast/system';

const SHORTEST_EXPOSED = 16;

export interface TokenFiles {
  /** Holds the token that may do everything. A file that is not there is created with a new one. */
  tokenFile?: string;
  /** The same, for the token that may only look and download. */
  readTokenFile?: string;
}

export const LEVELS = ['full', 'read-only'] as const;
/** What a token allows. */
export type Level = (typeof LEVELS)[number];

export interface Tokens {
  full: string;
  readOnly: string | undefined;
}

function tokenIn(file: string, { onNotice }: Access): string {
  if (createSecretFile(file)) onNotice?.(`A token was generated and saved in ${file}.`);
  try {
    return readPasswordFile(file);
  } catch (error) {
    if (!(error instanceof HoldfastError)) throw error;
    const hint = 'Put the token on its first line, or name a new file to have one generated.';
    throw new HoldfastError('config', error.message.replaceAll(/\bpassword file\b/g, 'token file'), hint);
  }
}

/** Flags beat variables. `exposed` means that other machines can connect. */
export function loadTokens(access: Access, files: TokenFiles, exposed: boolean): Tokens & { file: string | null } {
  const { env = process.env, folders = platformFolders(env) } = access;
  const file = files.tokenFile ?? (env.HOLDFAST_TOKEN ? null : ownFiles(folders).token);
  const full = file === null ? env.HOLDFAST_TOKEN! : tokenIn(file, access);
  const readOnly = files.readTokenFile ? tokenIn(files.readTokenFile, access) : env.HOLDFAST_READ_TOKEN || undefined;
  const refuse = (message: string): HoldfastError =>
    new HoldfastError(
      'config',
      message,
      'Name a new file with --token-file or --read-token-file to have one generated.',
    );
  if (full === readOnly) throw refuse('The read-only token is the same as the full one.');
  for (const token of [full, readOnly ?? full]) {
    if (!/^[!-~]{1,1024}$/.test(token)) throw refuse('A token must be at most 1,024 ASCII characters, with no spaces.');
    if (exposed && token.length < SHORTEST_EXPOSED)
      throw refuse(`Beyond loopback, a token must have at least ${SHORTEST_EXPOSED} characters.`);
  }
  return { full, readOnly, file };
}
