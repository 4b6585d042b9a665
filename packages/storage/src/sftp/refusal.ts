import { StorageError } from '../error.js';
import { printable } from '../remote/network-fault.js';
import { type SftpConnection, statusOf } from './connection.js';

const NO_SUCH_FILE = 2;
const PERMISSION_DENIED = 3;
const FAILURE = 4;
const NO_SPACE = 14;
const QUOTA_EXCEEDED = 15;

export const isAbsent = (error: unknown): boolean => statusOf(error) === NO_SUCH_FILE;

export function ignoreAbsence(error: unknown): undefined {
  if (!isAbsent(error)) throw error;
}

/** Lets any answer of the server's pass, but not a lost connection. */
export function ignoreRefusal(error: unknown): undefined {
  if (statusOf(error) === undefined) throw error;
}

/** OpenSSH says only "Failure" for a full disk, so this asks how much room is left. */
export async function explainIfFull(connection: SftpConnection, folder: string, error: unknown): Promise<unknown> {
  if (statusOf(error) !== FAILURE) return error;
  const disk = await connection
    .extension<{ f_bavail: number; f_frsize: number }>((sftp, done) => sftp.ext_openssh_statvfs(folder, done))
    .catch(() => undefined);
  const isFull = disk && Number(disk.result.f_bavail) * Number(disk.result.f_frsize) < 1 << 20;
  return isFull ? Object.assign(error as Error, { code: NO_SPACE }) : error;
}

/** Explains the server's refusal of a request. */
export function refusal(verb: string, where: string, cause: unknown): StorageError {
  const status = statusOf(cause);
  const cannot = `Cannot ${verb} ${where}`;
  if (status === NO_SUCH_FILE && verb === 'read') {
    return new StorageError('not-found', `${where} is not there.`, { cause });
  }
  if (status === PERMISSION_DENIED) {
    const hint = 'Check the permissions of that folder on the server, and that the account is not read-only.';
    return new StorageError('denied', `${cannot}: permission denied.`, { hint, cause });
  }
  if (status === NO_SPACE || status === QUOTA_EXCEEDED) {
    const hint = 'Free some space there, or run `holdfast rotate` or `holdfast prune`.';
    return new StorageError('full', `${cannot}: no space is left on the server.`, { hint, cause });
  }
  const hint = 'Check that the path is a folder on the server, on a writable disk, and that no quota is used up.';
  return new StorageError('failed', `${cannot}: the server said "${printable((cause as Error).message)}".`, {
    hint,
    cause,
  });
}
