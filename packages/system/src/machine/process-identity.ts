import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { errnoOf } from '../error.js';

function attempt(read: () => string): string {
  try {
    return read();
  } catch {
    return '';
  }
}

/** The state and start time of a process, where the system tells them. */
function statusOf(pid: number): { state: string; started: string } | undefined {
  const line = attempt(() => readFileSync(`/proc/${pid}/stat`, 'latin1'));
  const fields = line.slice(line.lastIndexOf(')') + 2).split(' ');
  return fields[19] ? { state: fields[0]!, started: fields[19] } : undefined;
}

/** Equal for two processes only if each can look the other up by its id. Containers on one host differ. */
export function machineIdentity(): string {
  const id = attempt(() => readFileSync('/etc/machine-id', 'latin1'));
  return [hostname(), id, attempt(() => readlinkSync('/proc/self/ns/pid'))].join('\n');
}

/** Names this process as `pid-start`, so that a later process with the same id is not taken for it. */
export function processToken(): string {
  return `${process.pid}-${statusOf(process.pid)?.started ?? 0}`;
}

/** Whether the process on this machine that made a token still runs. In doubt, it does. */
export function isRunning(token: string): boolean {
  const [pid, started] = token.split('-');
  if (!/^[1-9]\d*$/.test(pid ?? '')) return true;
  try {
    process.kill(Number(pid), 0);
  } catch (error) {
    if (errnoOf(error) === 'ESRCH') return false;
  }
  const status = statusOf(Number(pid));
  return !status || (status.state !== 'Z' && (started === '0' || status.started === started));
}
