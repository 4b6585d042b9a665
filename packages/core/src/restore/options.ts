import type { OperationOptions, Warning } from '@holdfast/system';
import type { Provenance } from '../alarms/caveats.js';
import type { Overlap } from './overlap.js';

export interface RestoreOptions extends OperationOptions {
  /** Each lands directly in `to` under its own name. With none, every source's whole path is recreated there. */
  paths?: string[] | undefined;
  /** The folder to restore into. Give either this or `inPlace`. */
  to?: string | undefined;
  inPlace?: boolean | undefined;
  /** Replaces files that are there and differ. Otherwise they are left alone and reported. */
  overwrite?: boolean | undefined;
  /** Leaves what is there and differs, and puts the snapshot's version beside it under another name. */
  keepBoth?: boolean | undefined;
  /** Removes, from the restored folders, what the snapshot does not hold. */
  delete?: boolean | undefined;
  /** With `delete`, keeps what the backup excluded: by patterns, ignore files or cache tags. */
  spareExcluded?: boolean | undefined;
  /** Gives owners, groups and ACL entries their stored numbers, whatever numbers their names have here. */
  numericOwner?: boolean | undefined;
  /** Lines in gitignore syntax. With any, only what they match is restored. */
  includes?: string[] | undefined;
  excludes?: string[] | undefined;
  dryRun?: boolean | undefined;
  /** If false, a dry run takes any file of the right size to be the same, and so reads none. */
  compare?: boolean | undefined;
  threads?: number | undefined;
  /** @internal */
  overlap?: Overlap | undefined;
  /** Hears what happens, or in a dry run would happen, to each file. */
  onAction?: ((action: RestoreAction) => void) | undefined;
}

export interface RestoreAction {
  /** The path on disk. */
  path: string;
  /** `keep` is a file that differs and is left alone. */
  action: 'create' | 'overwrite' | 'keep' | 'unchanged' | 'delete';
  /** Set where a file is deleted that the backup excluded. */
  excluded?: boolean;
}

export interface RestoreResult extends Provenance {
  /** Files, links and special files written. */
  files: number;
  bytes: number;
  /** Files that were there already, with the same content. */
  unchanged: number;
  overwritten: number;
  /** What `keepBoth` left alone, and where the snapshot's version of it is. */
  keptBoth: { path: string; restoredAs: string }[];
  deleted: number;
  /** Those of the deleted that were files which the backup excluded. */
  deletedExcluded: number;
  /** What `spareExcluded` kept. A folder counts as one. */
  sparedExcluded: number;
  /** Where each PATH or source landed. */
  targets: string[];
  seconds: number;
  /** What was not restored, or not wholly. Any of these makes the run exit 3. */
  warnings: Warning[];
  /** Source paths that damage in the repository kept from being restored. Each has a warning too. Any makes it exit 4. */
  damaged: string[];
}
