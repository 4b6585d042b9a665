import type { Readable, Writable } from 'node:stream';
import type { SFTPWrapper } from 'ssh2';
// @ts-expect-error The library exports its SFTP protocol only as a part of its own client.
import protocol from 'ssh2/lib/protocol/SFTP.js';

/** Speaks SFTP over a pair of streams, which stand in for a channel. The session emits `ready` or `error`. */
export function pipedSession(toServer: Writable, fromServer: Readable): SFTPWrapper {
  const client = { _protocol: { channelData: (_id: number, data: Buffer) => toServer.write(data), channelClose() {} } };
  const outgoing = { state: 'open', window: Number.POSITIVE_INFINITY, packetSize: Number.POSITIVE_INFINITY };
  const sftp = new protocol.SFTP(client, { outgoing });
  fromServer.on('data', (data: Buffer) => outgoing.state === 'open' && sftp.push(data));
  sftp._init();
  return sftp;
}

/** The library splits a larger request, and sends the rest after later ones, which a server that cannot seek refuses. */
export function largestRequest(sftp: SFTPWrapper): number {
  const { _maxReadLen, _maxWriteLen } = sftp as unknown as { _maxReadLen: number; _maxWriteLen: number };
  return Math.min(_maxReadLen, _maxWriteLen);
}
