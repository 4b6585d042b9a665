import type { Compression, LockReport } from '@holdfast/repository';
import type { OperationOptions, Warning } from '@holdfast/system';
import type { OpenAlarm } from '../alarms/open-alarms.js';

/** What a dump is given each time that it is asked for something. */
export interface DumpRun {
  signal?: AbortSignal | undefined;
  /** Says that something is left out or looks wrong. */
  warn(message: string): void;
}

/** A file that is made as it is stored. */
export interface DumpFile {
  name: string;
  /** Starts afresh at each call. It must throw unless it has given everything, and end when the signal is aborted. */
  open(run: DumpRun): AsyncIterable<Uint8Array>;
}

/** Such a file, or a folder of them, directly under the snapshot's root. */
export type Dump = DumpFile | { name: string; list(run: DumpRun): Promise<DumpFile[]> };

export interface BackupOptions extends OperationOptions {
  /** Files and folders. Relative ones are resolved against the working folder. */
  sources: string[];
  /** The backup set. By default it is named after the host and the sources. */
  name?: string;
  /** What this machine is called, if not by its host name. */
  host?: string;
  /** The list file that the sources came from. It then names the default set, so editing the list keeps the set. */
  listFile?: string;
  /** Reads every file again, even those that look unchanged. */
  full?: boolean;
  /** Takes a file's content for unchanged if its size and mtime are, where inode numbers and ctimes do not last. */
  ignoreInode?: boolean;
  threads?: number;
  /** Lines in gitignore syntax, applied at each source. */
  excludes?: string[];
  /** Leaves out folders that hold a valid `CACHEDIR.TAG`. */
  excludeCaches?: boolean;
  oneFileSystem?: boolean;
  /** Reads the sources from read-only snapshots of their file systems, which it takes and removes. */
  snapshot?: 'btrfs';
  /** For a source, or a folder above or in one, the copy to read it from. It is stored under its own path. */
  readFrom?: Record<string, string>;
  /** When the making of those copies began. A file written about then is read again by the next backup. */
  copiedAt?: number;
  compression?: Compression;
  tags?: string[];
  /** The time to record: ISO 8601, with local time assumed where it has no offset. */
  time?: string;
  /** Stores a stream as one file. */
  stdin?: { name: string; stream: AsyncIterable<Uint8Array> };
  /** Stored one by one, before the sources. If one fails, there is no snapshot. */
  dumps?: Dump[];
  /** Reads back everything written, before the snapshot is. */
  verify?: boolean;
  /** How long S3 Object Lock is to keep the snapshot and all that it needs, such as `30d`. It cannot be undone. */
  lock?: string;
  /** Counts what would be read, and writes nothing. */
  dryRun?: boolean;
  /** Has a dry run give `entries`: what it would store and leave out, in order of path. */
  listEntries?: boolean;
  /** Takes consistent copies of live SQLite databases. On by default. */
  sqlite?: boolean;
  /** Judges the snapshot by earlier ones, and raises an alarm at signs of loss. On by default. */
  guard?: boolean;
  /** Counts the sources on the side, so that a set's first backup can report totals in its progress. */
  estimate?: boolean;
  /** How long to wait for a running prune, in milliseconds. The default is 30 seconds. */
  wait?: number;
}

/** A name that a backup would store, or would leave out by some rule. */
export interface Listed {
  path: string;
  action: 'new' | 'changed' | 'unchanged' | 'folder' | 'excluded';
  rule?: string;
}

export interface BackupResult {
  /** The new snapshot's id, or null after a dry run. */
  snapshot: string | null;
  name: string;
  time: string;
  /** Counts everything but folders. */
  files: { new: number; changed: number; unchanged: number };
  folders: number;
  /** The size of all files in the snapshot. */
  bytes: number;
  bytesRead: number;
  /** What the repository grew by. */
  bytesStored: number;
  seconds: number;
  /** What was left out or looks wrong. Any of these makes the run exit 3. */
  warnings: Warning[];
  /** What is worth knowing but is no fault, such as a socket, or a file deleted during the scan. */
  notes: Warning[];
  /** With `lock`. */
  lock?: LockReport;
  /** With `listEntries`. */
  entries?: Listed[];
  /** Present when the rotation guard pinned an earlier snapshot. A warning says so too. */
  guard?: { snapshot: string; reason: string };
  /** The open alarms of this set and host, with any that it has just raised. A warning says so too. Absent in a dry run. */
  alarms?: OpenAlarm[];
}
