import { readFile } from 'node:fs/promises';
import type { Socket } from 'node:net';

const hex = (port: number): string => port.toString(16).toUpperCase().padStart(4, '0');

/** The bytes written to a connection that the other end has not yet acknowledged. Only Linux tells. */
export async function unacknowledgedBytes(socket: Socket | null): Promise<number | undefined> {
  if (process.platform !== 'linux' || !socket?.localPort || !socket.remotePort) return undefined;
  const row = new RegExp(`:${hex(socket.localPort)} \\w+:${hex(socket.remotePort)} 01 (\\w+):`);
  const table = await readFile(`/proc/net/tcp${socket.remoteFamily === 'IPv6' ? 6 : ''}`, 'latin1').catch(() => '');
  const queued = row.exec(table)?.[1];
  return queued === undefined ? undefined : Number.parseInt(queued, 16);
}
