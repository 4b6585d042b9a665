import { type Change, diffSnapshots, diffWithDisk, type Patch, textPatch } from '@holdfast/core';
import { ownHosts } from '@holdfast/jobs';
import { isId, type Repository, type Snapshot, type SnapshotFilter, selectSnapshot } from '@holdfast/repository';
import { bytesOf, toHoldfastError, type Warning } from '@holdfast/system';
import { type CatalogFlags, isOnline, type View, withHistory } from '../catalog-access.js';
import { Exit } from '../exit-codes.js';
import { printable } from '../output/text.js';
import type { Session } from '../session.js';

type Patched = Change & { patch?: string; noPatch?: Exclude<Patch['kind'], 'text'> };

const REASONS = { binary: ' (binary)', 'too-large': ' (over 8 MiB)' };

function changeLine({ change, path, from, type, noPatch }: Patched): string {
  const what = `${from === undefined ? '' : `${from} -> `}${path}${type === 'dir' ? '/' : ''}`;
  return `${change.padEnd(8)}  ${what}${noPatch ? REASONS[noPatch] : ''}`;
}

async function* withPatches(
  repository: Repository,
  [a, b]: [Snapshot, Snapshot | undefined],
  changes: AsyncIterable<Change>,
  { signal, onWarning }: Session['operation'],
): AsyncGenerator<Patched> {
  for await (const one of changes) {
    const { path, change, type, previousType } = one;
    const had = (change === 'removed' ? type : previousType) === 'file';
    const has = (change === 'added' || change === 'modified') && type === 'file';
    let patched: Patched = one;
    try {
      const [before, after] = [had ? { snapshot: a, path } : undefined, has ? { snapshot: b, path } : undefined];
      const found = had || has ? await textPatch(repository, before, after, { signal }) : undefined;
      if (found) patched = found.kind === 'text' ? { ...one, patch: found.patch } : { ...one, noPatch: found.kind };
    } catch (error) {
      if (b || !(error as NodeJS.ErrnoException).syscall) throw error;
      onWarning({ path: '', message: toHoldfastError(error).message });
    }
    yield patched;
  }
}

/** A terminal gets a patch with its control characters escaped. Anything else gets its exact bytes, so that it applies. */
function shown(patch: string): string | Buffer {
  return process.stdout.isTTY ? patch.replace(/[^\n\t]+/g, printable) : bytesOf(patch);
}

export function diffAction(
  session: Session,
  [first = 'latest', second]: string[],
  flags: CatalogFlags & { path?: string; patch?: boolean },
): Promise<number> {
  const { name, host, path } = flags;
  const { out } = session;
  const compare = async (view: View): Promise<number> => {
    let code: number = Exit.done;
    const onWarning = (warning: Warning): void => {
      code = Exit.warnings;
      out.warning(warning);
    };
    const options = { ...session.operation, onWarning, path };
    const filter = { name, host, paths: path === undefined ? [] : [path] };
    const [a, b] = selectPair(view, first, second, filter, ownHosts((await session.access()).config, name));
    if (a.passedOver || b?.passedOver) code = Exit.warnings;
    const plain = b ? diffSnapshots(view, a, b, options) : diffWithDisk(view, a, options);
    let count = 0;
    const line = (change: Patched): string => {
      count++;
      return changeLine(change);
    };
    if (!flags.patch || !isOnline(view)) await out.list(plain, line);
    else if (flags.json) await out.list(withPatches(view, [a, b], plain, options), line);
    else {
      for await (const change of withPatches(view, [a, b], plain, options)) {
        if (!(await out.write(`${printable(line(change))}\n`))) break;
        if (change.patch) await out.write(shown(change.patch));
      }
    }
    if (count === 0 && !flags.json && !flags.quiet) out.notice('Nothing differs.');
    return code;
  };
  return withHistory(session, flags, compare, { named: true });
}

/** `latest~1` and dates count within the other snapshot's set and host, so that two unrelated sets are not compared by accident. */
function selectPair(
  view: View,
  first: string,
  second: string | undefined,
  filter: SnapshotFilter,
  own: string[],
): [Snapshot, Snapshot | undefined] {
  if (second === undefined) return [selectSnapshot(view, first, { ...filter, preferHosts: own }), undefined];
  const byId = (selector: string): boolean => isId(view, selector, filter);
  const anchor = selectSnapshot(view, byId(first) ? first : second, filter);
  const other = byId(first) ? second : first;
  const partner = selectSnapshot(
    view,
    other,
    byId(other) ? filter : { ...filter, name: anchor.name, preferHosts: [anchor.host] },
  );
  return byId(first) ? [anchor, partner] : [partner, anchor];
}
