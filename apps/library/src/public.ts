// What `import … from 'holdfast'` is meant for. A name added here is promised for good, and goes into exports.test.ts too.
// biome-ignore-all assist/source/organizeImports: the names are grouped by what they are for

// Opening a repository. `withRepository` closes it again, and rebuilds a corrupt catalog on the way.
export {
  withRepository,
  openRepository,
  type Repository,
  type RepositoryOptions,
  type PasswordSource,
  type CatalogView,
} from '@holdfast/repository';
export { foldersUnder, type Folders } from '@holdfast/system';

// What every operation takes, and the one error that it throws.
export {
  HoldfastError,
  type ErrorCode,
  type ErrorReport,
  type OperationOptions,
  type Progress,
  type Warning,
} from '@holdfast/system';

// Taking a snapshot, and rotating its set afterwards.
export {
  backup,
  backupAndRotate,
  type BackupOptions,
  type BackupResult,
  type RotatingBackupOptions,
  type RotatingBackupResult,
} from '@holdfast/core';
export type { Compression } from '@holdfast/repository';

// Choosing a snapshot, and reading it.
export {
  listSnapshots,
  selectSnapshot,
  listFiles,
  readFile,
  type Snapshot,
  type SnapshotFilter,
  type FileInfo,
  type ListOptions,
  type ReadOptions,
  type EntryType,
} from '@holdfast/repository';

// Getting files back, onto a disk or into an archive.
export { restore, type RestoreOptions, type RestoreResult, type RestoreAction } from '@holdfast/core';
export { exportSnapshot, type ExportOptions, type ExportResult, type ExportFormat } from '@holdfast/archives';

// Asking the history. `updateHistory` comes first, and takes in the snapshots that other machines made.
export {
  updateHistory,
  findFiles,
  fileHistory,
  diffSnapshots,
  type HistoryUpdate,
  type FindOptions,
  type FindPage,
  type FoundFile,
  type FileVersion,
  type Change,
  type DiffOptions,
} from '@holdfast/core';

// Choosing which snapshots stay.
export {
  rotate,
  forget,
  pin,
  unpin,
  type KeepPolicy,
  type RotateOptions,
  type RotationResult,
  type ForgetOptions,
  type ForgetResult,
  type PinOptions,
  type PinResult,
} from '@holdfast/core';

// Upkeep.
export {
  check,
  repair,
  prune,
  copySnapshots,
  type CheckOptions,
  type CheckResult,
  type Problem,
  type ProblemKind,
  type RepairOptions,
  type RepairResult,
  type PruneOptions,
  type PruneResult,
  type CopyOptions,
  type CopyResult,
} from '@holdfast/core';

// Running a job of `holdfast.toml`, with its commands, its second copy and its webhook.
export {
  loadConfig,
  runJob,
  type Config,
  type ConfigSearch,
  type Job,
  type Access,
  type JobRun,
  type RunJobOptions,
} from '@holdfast/jobs';
