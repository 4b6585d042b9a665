import { listCatalogFiles } from '@holdfast/core';
import {
  type FileInfo,
  isFutureDated,
  listFiles,
  listSnapshots,
  noneMatch,
  readFile,
  type Snapshot,
  selectSnapshot,
  shortId,
} from '@holdfast/repository';
import { HoldfastError, sourcePath } from '@holdfast/system';
import { type CatalogFlags, isOnline, warnIfUnsure, withView } from '../catalog-access.js';
import { Exit } from '../exit-codes.js';
import { table } from '../output/table.js';
import { formatBytes, formatNumber, formatTime } from '../output/text.js';
import type { GlobalFlags, Session } from '../session.js';

export function snapshotsAction(session: Session, _args: string[], flags: CatalogFlags): Promise<number> {
  const { name, host } = flags;
  return withView(session, flags, async (repository) => {
    const snapshots = listSnapshots(repository, { name, host });
    for (const { message } of repository.damagedSnapshots)
      session.out.warning({ path: '', message: `${message} Run \`holdfast check\`.` });
    const json = snapshots.map(({ tree: _tree, version: _version, created: _created, ...rest }) => ({
      ...rest,
      sources: rest.sources.map((source) => sourcePath(source, rest.platform)),
    }));
    const rows = (): string[][] =>
      snapshots.map(
        ({ id, time, files, bytes, bytesStored, name: set, host: taker, pinned, tags, warningCount, alarms }) => {
          const marks = [
            ...(pinned ? ['pinned'] : []),
            ...(alarms?.length ? ['alarm'] : []),
            ...(isFutureDated({ time }, Date.now()) ? ['future'] : []),
            ...(warningCount > 0 ? ['warnings'] : []),
            ...tags.map((tag) => `#${tag}`),
          ];
          return [
            shortId(id),
            formatTime(time),
            formatNumber(files),
            formatBytes(bytes),
            formatBytes(bytesStored),
            taker,
            set,
            marks.join(' '),
          ];
        },
      );
    const none =
      name === undefined || host !== undefined
        ? noneMatch({ name, host })
        : `There are no snapshots in the set ${name}.`;
    await session.out.result(json, () =>
      snapshots.length > 0 ? table(['ID', 'Time', '>Files', '>Size', '>Added', 'Host', 'Set', ''], rows()) : [none],
    );
    return repository.damagedSnapshots.length > 0 ? Exit.damage : Exit.done;
  });
}

const TYPE_LETTERS = { file: '-', dir: 'd', symlink: 'l', fifo: 'p', chardev: 'c', blockdev: 'b', unknown: '?' };

function fileLine({ type, mode, size, mtime, path, target }: FileInfo): string {
  const bits = [...'rwxrwxrwx'].map((letter, at) => (mode & (0o400 >> at) ? letter : '-')).join('');
  return `${TYPE_LETTERS[type]}${bits} ${formatBytes(size).padStart(9)}  ${formatTime(mtime)}  ${path}${target === undefined ? '' : ` -> ${target}`}`;
}

export function lsAction(
  session: Session,
  [selector, path]: string[],
  flags: CatalogFlags & { recursive?: boolean },
): Promise<number> {
  return withView(session, flags, async (repository) => {
    const snapshot = selectSnapshot(repository, selector!, {
      name: flags.name,
      host: flags.host,
      paths: path === undefined ? [] : [path],
    });
    const options = { path, recursive: flags.recursive, signal: session.signal };
    const files = isOnline(repository)
      ? listFiles(repository, snapshot, options)
      : listCatalogFiles(repository, snapshot, options);
    await session.out.list(files, fileLine);
    return warnIfUnsure(session, snapshot);
  });
}

const MAX_JSON_BYTES = 64 * 1024 * 1024;

export async function catAction(
  session: Session,
  [selector, path]: string[],
  { name, host, json }: GlobalFlags,
): Promise<number> {
  // A corrupt catalog makes the work run again, and it must go on where it stopped.
  let snapshot: Snapshot | undefined;
  const held: Buffer[] = [];
  let size = 0;
  await session.withRepository(async (repository) => {
    snapshot ??= selectSnapshot(repository, selector!, { name, host, paths: [path!] });
    const range = { offset: size, length: Number.POSITIVE_INFINITY };
    for await (const piece of readFile(repository, snapshot, path!, { range, signal: session.signal })) {
      size += piece.length;
      if (json) held.push(piece);
      else if (!(await session.out.write(piece))) return;
      if (json && size > MAX_JSON_BYTES)
        throw new HoldfastError('usage', 'With --json, cat takes files of up to 64 MiB.', 'Leave out --json.');
    }
    if (json)
      await session.out.result(
        { snapshot: snapshot.id, path, size, base64: Buffer.concat(held).toString('base64') },
        () => [],
      );
  });
  return warnIfUnsure(session, snapshot!);
}
