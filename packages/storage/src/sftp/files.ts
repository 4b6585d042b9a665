import { posix } from 'node:path';
import type { FileEntryWithStats, Stats } from 'ssh2';
import type { ByteRange } from '../contract.js';
import type { Attempt } from '../remote/attempt.js';
import { type SftpConnection, statusOf } from './connection.js';
import { ignoreAbsence, ignoreRefusal, isAbsent } from './refusal.js';

const SLICE = 128 << 10;
const SLICES_IN_FLIGHT = 32;
const END_OF_FILE = 1;

/** Moves `length` bytes with many requests in flight. Nothing is still running when it settles. */
async function inSlices(
  connection: SftpConnection,
  length: number,
  attempt: Attempt,
  move: (at: number, size: number) => Promise<void>,
): Promise<void> {
  const slice = Math.min(SLICE, attempt.slice);
  const failures: unknown[] = [];
  const running: Promise<unknown>[] = [];
  for (let at = 0; at < length && failures.length === 0; at += slice) {
    const size = Math.min(slice, length - at);
    await attempt.pace(size)?.catch((error: unknown) => failures.push(error));
    running.push(connection.window(move, at, size).catch((error: unknown) => failures.push(error)));
    if (running.length === SLICES_IN_FLIGHT) await running.shift();
  }
  await Promise.all(running);
  if (failures.length > 0) throw failures[0];
}

async function withFile<T>(connection: SftpConnection, handle: Buffer, work: () => Promise<T>): Promise<T> {
  const close = () => connection.call((sftp, done) => sftp.close(handle, done));
  const result = await work().catch(async (error: unknown) => {
    await close().catch(() => {});
    throw error;
  });
  // Some servers report a failed write only now.
  await close();
  return result;
}

/** OpenSSH can sync a folder that is opened like a file. Where that is refused, nothing more can be done. */
export async function syncFolder(connection: SftpConnection, path: string): Promise<void> {
  const handle = await connection.call<Buffer>((sftp, done) => sftp.open(path, 'r', done)).catch(ignoreRefusal);
  if (!handle) return;
  await Promise.all([
    connection.extension((sftp, done) => sftp.ext_openssh_fsync(handle, done)),
    connection.call((sftp, done) => sftp.close(handle, done)),
  ]).catch(ignoreRefusal);
}

async function makeFolder(connection: SftpConnection, path: string): Promise<void> {
  const parent = posix.dirname(path);
  const make = () => connection.call((sftp, done) => sftp.mkdir(path, { mode: 0o700 }, done));
  await make()
    .catch(async (error: unknown) => {
      if (!isAbsent(error) || parent === path) throw error;
      await makeFolder(connection, parent);
      await make();
    })
    .catch(async (error: unknown) => {
      // Another writer may have made it first.
      const found = await connection.call<Stats>((sftp, done) => sftp.stat(path, done)).catch(ignoreRefusal);
      if (!found?.isDirectory()) throw error;
    });
  await syncFolder(connection, parent);
}

/** Writes a new file, and its folders if need be, through to the server's disk. */
export async function writeFile(
  connection: SftpConnection,
  path: string,
  data: Uint8Array,
  attempt: Attempt,
): Promise<void> {
  const create = () => connection.call<Buffer>((sftp, done) => sftp.open(path, 'wx', { mode: 0o600 }, done));
  const handle = await create().catch(async (error: unknown) => {
    if (!isAbsent(error)) throw error;
    await makeFolder(connection, posix.dirname(path));
    return create();
  });
  const bytes = Buffer.from(data.buffer, data.byteOffset, data.length);
  await withFile(connection, handle, async () => {
    await inSlices(connection, bytes.length, attempt, (at, size) =>
      connection.call((sftp, done) => sftp.write(handle, bytes, at, size, at, done)),
    );
    await connection.extension((sftp, done) => sftp.ext_openssh_fsync(handle, done));
  });
}

export async function readFile(
  connection: SftpConnection,
  path: string,
  range: ByteRange | undefined,
  attempt: Attempt,
): Promise<Buffer> {
  const handle = await connection.call<Buffer>((sftp, done) => sftp.open(path, 'r', done));
  return withFile(connection, handle, async () => {
    const { size } = await connection.call<Stats>((sftp, done) => sftp.fstat(handle, done));
    const offset = range?.offset ?? 0;
    const data = Buffer.allocUnsafeSlow(Math.max(0, Math.min(size - offset, range?.length ?? size)));
    let end = data.length;
    await inSlices(connection, data.length, attempt, async (start, length) => {
      // A server may answer with fewer bytes than were asked for.
      for (let at = start; at < Math.min(end, start + length); ) {
        const left = start + length - at;
        const count = await connection.call<number>((sftp, done) =>
          sftp.read(handle, data, at, left, offset + at, done),
        );
        if (count === 0) end = Math.min(end, at);
        at += count;
      }
    });
    return data.subarray(0, end);
  });
}

/** A folder that does not exist is empty. */
export async function readFolder(connection: SftpConnection, path: string): Promise<FileEntryWithStats[]> {
  const handle = await connection.call<Buffer>((sftp, done) => sftp.opendir(path, done)).catch(ignoreAbsence);
  if (!handle) return [];
  return withFile(connection, handle, async () => {
    const entries: FileEntryWithStats[] = [];
    try {
      // Batch by batch, so that each counts as progress in a long listing.
      for (;;)
        entries.push(...(await connection.call<FileEntryWithStats[]>((sftp, done) => sftp.readdir(handle, done))));
    } catch (error) {
      if (statusOf(error) !== END_OF_FILE) throw error;
    }
    // OpenSSH leaves out, in silence, each entry that it cannot examine. If it may not enter the folder, that is all.
    if (entries.length === 0)
      await connection.call<Stats>((sftp, done) => sftp.stat(`${path}/.`, done)).catch(ignoreAbsence);
    return entries;
  });
}
