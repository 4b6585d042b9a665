import { uptime } from 'node:os';
import { isRunning, machineIdentity, processToken } from '@holdfast/system';

interface Owner {
  machine: string;
  process: string;
  uptime: number;
}

/** Names this process in the runs that it carries out. */
export function currentOwner(): string {
  const owner: Owner = { machine: machineIdentity(), process: processToken(), uptime: Math.floor(uptime()) };
  return JSON.stringify(owner);
}

/** In doubt, it has not. Another machine that shares the state folder is left to judge its own runs. */
export function hasDied(recorded: string): boolean {
  const owner = JSON.parse(recorded) as Owner;
  if (owner.machine !== machineIdentity()) return false;
  // After a restart, another process may hold the same id.
  return uptime() + 1 < owner.uptime || !isRunning(owner.process);
}
