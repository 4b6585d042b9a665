import { StorageError, type StorageFault } from '../error.js';
import { printable } from '../remote/network-fault.js';
import type { Ending, RcloneSettings } from './child.js';

const FULL =
  /no space left|not enough space|disk quota|insufficient.?(storage|space)|storage.?(quota|cap)|quotaLimitReached/i;
const DENIED =
  /permission denied|access.?(is )?denied|unauthori[sz]ed|read-only file|invalid_grant|unable to authenticate|host key verification/i;

/** The last thing of note that rclone logged, without its time, or the parts of a URL that can be secret. */
function lastWords(lines: string[]): string {
  const line = lines.findLast((text) => text.trim() && !/\b(DEBUG|INFO) *:|Config file .* not found/.test(text)) ?? '';
  return printable(
    line
      .replace(/^(<\d>|[\d/]+ [\d:.]+ )?((ERROR|NOTICE|CRITICAL) *: )?/, '')
      .replace(/\b(https?:\/\/)(?:[^/\s]*@)?([^\s?"]*)[^\s"]*/g, '$1$2')
      .replaceAll(/\b([0-9a-f]{8})[0-9a-f]{56}\b/g, '$1'),
  );
}

function faultIn(words: string, otherwise: StorageFault): StorageFault {
  if (FULL.test(words)) return 'full';
  return DENIED.test(words) ? 'denied' : otherwise;
}

/** Explains a request that failed. rclone's replies give no reason, but its log does. */
export function refusal(action: string, status: number, log: string[]): StorageError {
  if (status === 403) {
    return new StorageError('denied', `Cannot ${action}: the destination is append-only.`, {
      hint: 'Delete and replace from a machine whose rclone runs without --append-only.',
    });
  }
  const words = lastWords(log);
  const fault = faultIn(words, 'transient');
  return new StorageError(
    fault,
    `Cannot ${action}: ${words ? `rclone says: ${words}` : 'rclone failed, and gave no reason'}.`,
    {
      hint:
        fault === 'full'
          ? 'Free some space there.'
          : 'Check the remote with `rclone lsd REMOTE:`, and the rights to this path.',
    },
  );
}

/** Explains why rclone is gone. */
export function departure(settings: RcloneSettings, ending: Ending, log: string[], hasSpoken: boolean): StorageError {
  const { location, command, target } = settings;
  if (ending.error) {
    const reason = ending.error.code === 'ENOENT' ? 'is not on the PATH' : `cannot be run (${ending.error.code})`;
    return new StorageError('invalid', `${location} needs the program rclone, which ${reason}.`, {
      hint: 'Install it (https://rclone.org/install/), or give the whole command in HOLDFAST_RCLONE_COMMAND.',
      cause: ending.error,
    });
  }
  const words = lastWords(log);
  if (/didn't find section in config file/.test(words)) {
    const remote = /"([^":,]*)/.exec(words)?.[1] ?? target;
    return new StorageError('invalid', `rclone has no remote named "${remote}".`, {
      hint: '`rclone listremotes` names those that it has, and `rclone config` adds one.',
    });
  }
  const subject = `${command ? 'The rclone command' : 'rclone'} for ${location}`;
  const said = words ? `: ${words}` : '';
  if (hasSpoken) {
    return new StorageError('transient', `${subject} ended unexpectedly${said}.`, {
      hint: 'Check the network and the remote, then run the command again.',
    });
  }
  const fault = ending.code === 126 || ending.code === 127 ? 'invalid' : faultIn(words, 'unreachable');
  return new StorageError(fault, `${subject} did not start to serve${said}.`, {
    hint: command
      ? 'Check the network and the server. HOLDFAST_RCLONE_COMMAND or rclone_command must run `rclone serve restic --stdio PATH`, ask nothing, and print nothing else.'
      : 'Check the remote with `rclone lsd REMOTE:`. An encrypted configuration needs RCLONE_CONFIG_PASS.',
  });
}
