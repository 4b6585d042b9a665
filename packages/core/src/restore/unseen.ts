import { statSync } from 'node:fs';
import { posix } from 'node:path';
import { Flag } from '@holdfast/repository';
import { diskOf, fsPath, isMountPoint, sourcePath } from '@holdfast/system';
import type { Folder } from './folders.js';
import type { RestoreRun } from './run.js';

const recordsDisks = (folder: Folder | undefined): boolean =>
  folder !== undefined && (folder.entry.disk !== undefined || recordsDisks(folder.parent));

/** Knows the places that the backup did not see as they are, where a snapshot's lack of a file proves nothing. */
export class Unseen {
  readonly #run: RestoreRun;
  readonly #unread: Set<string>;
  readonly #verdicts = new WeakMap<Folder, boolean>();

  constructor(run: RestoreRun) {
    const { warnings, missingSources = [], platform } = run.snapshot;
    this.#run = run;
    this.#unread = new Set([
      ...warnings.map(({ path }) => path),
      ...missingSources.map((source) => sourcePath(source, platform)),
    ]);
  }

  /** Whether the backup warned of this path or of a folder above it. */
  wasUnread(treePath: string): boolean {
    if (this.#unread.size === 0) return false;
    if (this.#unread.has(sourcePath(treePath, this.#run.snapshot.platform))) return true;
    return treePath !== '/' && this.wasUnread(posix.dirname(treePath));
  }

  /** Whether a restored folder lies on another disk than the backup found there. The mount point is named once. */
  isOtherDisk(folder: Folder | undefined): boolean {
    if (!folder) return false;
    if (!this.#verdicts.has(folder)) this.#verdicts.set(folder, this.isOtherDisk(folder.parent) || this.#judge(folder));
    return this.#verdicts.get(folder)!;
  }

  #judge(folder: Folder): boolean {
    const run = this.#run;
    const { entry, path, treePath } = folder;
    if (entry.flags & Flag.implied) return false;
    const isSource = run.snapshot.sources.includes(treePath);
    const isEmpty = entry.content.length === 0;
    // Where a snapshot does not record disks, any empty folder may be a mount point that was left out.
    if (run.snapshot.oneFileSystem && isEmpty && !isSource && (entry.disk !== undefined || !recordsDisks(folder))) {
      run.spare(path, '--one-file-system may have kept the backup out of it');
      return true;
    }
    const atHome = path === sourcePath(treePath);
    let doubt: string | undefined;
    if (isMountPoint(path)) {
      const stat = statSync(fsPath(path), { bigint: true });
      // Without a time of birth, the top folders of two shares look alike.
      const same = entry.disk === diskOf(stat) && (!isEmpty || stat.birthtimeNs > 0n);
      const chosen = atHome ? isSource && entry.disk === undefined : isSource || folder.parent?.isWay;
      if (!same && (isEmpty || !chosen)) doubt = 'a disk is mounted here that the backup is not known to have read';
    } else if (atHome && !isSource && entry.disk !== undefined)
      doubt = 'the disk that the backup found here is not mounted';
    if (doubt) run.warn(path, `Nothing in it is deleted: ${doubt}.`);
    return doubt !== undefined;
  }
}
