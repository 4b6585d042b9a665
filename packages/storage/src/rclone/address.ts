import { isAbsolute } from 'node:path';
import { StorageError } from '../error.js';

export interface RcloneAddress {
  location: string;
  /** What rclone is to serve, in its own spelling. */
  target: string;
}

/** A remote's name, or `:backend`, then any parameters, then the colon before the path. */
const REMOTE = /^:?[\p{L}\p{N}_.+@][\p{L}\p{N}_.+@ -]*(,.*)?:/u;
const SECRET =
  /,\s*\w*(pass|secret|token|key|sas_url|credentials|headers|_pem)(word\d?|phrase)?\s*=|\/\/[^/@]*:[^/]*@/i;

/** With a command of the user's own, which decides what is served, the rest of the address is only a name. */
export function parseRcloneAddress(location: string, hasCommand: boolean): RcloneAddress {
  const target = location.slice('rclone:'.length).replace(/(?<=[^:/])\/+$/, '');
  const invalid = (message: string, hint: string) => new StorageError('invalid', message, { hint });
  if (SECRET.test(target)) {
    throw invalid('An rclone address must not hold a password or key.', 'Put it into a remote with `rclone config`.');
  }
  // rclone would take any other text for a local folder, and the backup would never leave this disk.
  const isPlace = REMOTE.test(target) || (isAbsolute(target) && !target.startsWith('//'));
  if (/\p{Cc}/u.test(target) || !(isPlace || hasCommand)) {
    throw invalid(
      target
        ? 'The rclone address does not name a remote.'
        : 'The address rclone: names no remote, and no command is set.',
      'Write it as rclone:REMOTE:PATH, with both colons, or set HOLDFAST_RCLONE_COMMAND. `rclone listremotes` names yours.',
    );
  }
  return { location: `rclone:${target}`, target };
}
