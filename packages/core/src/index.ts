export type { QueuedOperation } from './background/claims.js';
export { confineTarget } from './background/confine.js';
export {
  type BackgroundInput,
  type BackgroundOperation,
  type BackgroundOperations,
  type BackgroundOptions,
  type BackgroundResult,
  inBackground,
} from './background/in-background.js';
export { LiveRepository } from './background/live-repository.js';
export { type Page, type Slice, takePage } from './background/page.js';
export type { HeldRepository } from './background/reader.js';
export { type LiveRun, type RunEvent, RunQueue } from './background/run-queue.js';
export { backup, previewFirstBackup } from './backup/backup.js';
export { type BackupOptions, type BackupResult, COMPRESSIONS, type Compression } from './backup/options.js';
export { checkBackupOptions } from './backup/request.js';
export { BACKUTIL_LOG, backutilLog, type LogCategory } from './backutil/log.js';
export { type CheckOptions, type CheckResult, check } from './check/check.js';
export type { Affected, Losses } from './check/losses.js';
export type { Problem, ProblemKind } from './check/problem.js';
export { type Access, jobOfSet, repositoryLocation, repositoryOptions } from './config/access.js';
export { BYTE_RATE_FORM, byteRate } from './config/byte-rate.js';
export {
  type BackupSettings,
  type Config,
  type Job,
  NO_CONFIG,
  type RepositorySettings,
  type Webhook,
} from './config/config.js';
export { type ConfigSearch, defaultConfigFile, findConfigFile, loadConfig, selectJobs } from './config/load.js';
export { displayLocation } from './config/location.js';
export { type PasswordRequest, type PasswordSettings, passwordSource } from './config/password.js';
export { createPrivateFile } from './config/private-file.js';
export { type JobSetup, setUpJob, typedLocation } from './config/set-up.js';
export { decodeText, readExcludeFile, readListFile, readPasswordFile } from './config/text-file.js';
export { resolveTypedPath } from './config/typed-path.js';
export { addJob, type NewJob, savePassword } from './config/write.js';
export { type CopyOptions, type CopyResult, copySnapshots } from './copy/copy.js';
export type { Change } from './diff/changes.js';
export { diffWithDisk } from './diff/disk.js';
export { type Patch, type PatchSide, textPatch } from './diff/patch.js';
export { type DiffOptions, diffSnapshots } from './diff/snapshots.js';
export { type ErrorCode, type ErrorReport, HoldfastError, toHoldfastError } from './error.js';
export { CatalogThread, type SearchHit, type SearchResult } from './explore/catalog-thread.js';
export {
  type ComparedEntry,
  type ComparedFolder,
  type CompareOptions,
  compareFolder,
} from './explore/compare-folder.js';
export { isFromHere, isGoneFromDisk } from './explore/on-disk.js';
export { catalogIdentity, openReader } from './explore/open-reader.js';
export { type FilePreview, previewFile } from './explore/preview.js';
export type { RestorePreview } from './explore/preview-restore.js';
export { type Archive, type ArchiveOptions, exportArchive } from './export/archive.js';
export { csvRecord } from './export/csv.js';
export type { ExportResult } from './export/members.js';
export {
  checkExportOptions,
  EXPORT_FORMATS,
  type ExportFormat,
  type ExportOptions,
  exportSnapshot,
} from './export/to-file.js';
export type { EntryType } from './format/entry.js';
export { shortId } from './format/layout.js';
export type { AlarmRecord, PinRecord, SnapshotRecord } from './format/snapshot.js';
export { listCatalogFiles } from './history/catalog-tree.js';
export { type DiskUsage, diskUsage, type UsageEntry, type UsageOptions } from './history/disk-usage.js';
export { type FileVersion, fileHistory } from './history/file-history.js';
export { type FindOptions, type FindPage, type FoundFile, findFiles } from './history/find.js';
export { type OfflineOptions, type OfflineView, openOffline, withOffline } from './history/offline.js';
export { queryCatalog, type SqlBatch, type SqlOptions, type SqlValue } from './history/sql.js';
export { type RepositoryStats, repositoryStats, type SetStats } from './history/stats.js';
export { type HistoryUpdate, unindexedSnapshots, updateHistory } from './history/update.js';
export { backUpCatalog, optimizeCatalog, type RebuiltCatalog, rebuildCatalog } from './history/upkeep.js';
export { type ImportOptions, type ImportResult, importBackutil } from './import/backutil.js';
export {
  type BackupTask,
  jobForTask,
  runBackupTask,
  type TaskOptions,
  type TaskResult,
  withDefaults,
} from './jobs/backup-task.js';
export type { JobResult } from './jobs/follow-ups.js';
export { type HistoryOptions, RunHistory } from './jobs/history.js';
export {
  type NewRun,
  RUN_KINDS,
  RUN_STATUSES,
  type Run,
  type RunKind,
  type RunOrigin,
  type RunOutcome,
  type RunPage,
  type RunQuery,
  type RunStatus,
} from './jobs/run.js';
export { type JobRun, type RunJobOptions, runJob } from './jobs/run-job.js';
export { dueJobs, type JobStatus, jobStatuses } from './jobs/status.js';
export { type Clock, systemClock } from './machine/clock.js';
export { defaultRepository, type Folders, foldersUnder, ownFiles, platformFolders } from './machine/folders.js';
export type { OperationOptions, Progress, Warning } from './operation.js';
export { bytesOf, textOf } from './paths/bytes.js';
export { sourcePath, toTreePath } from './paths/tree-path.js';
export { type PruneOptions, type PruneResult, prune } from './prune/prune.js';
export { type RepairOptions, type RepairResult, repair } from './repair/repair.js';
export { addKey, changePassword, type KeyInfo, listKeys, removeKey } from './repository/keys.js';
export { openRepository, withRepository } from './repository/open.js';
export type { FileInUse, PasswordSource, RepositoryOptions } from './repository/options.js';
export type { CatalogView, Repository } from './repository/repository.js';
export { type UnlockResult, unlock } from './repository/unlock.js';
export type { RestoreAction, RestoreOptions, RestoreResult } from './restore/options.js';
export { checkRestoreOptions, restore } from './restore/restore.js';
export { backupAndRotate, type RotatingBackupOptions, type RotatingBackupResult } from './rotation/after-backup.js';
export { type ForgetOptions, type ForgetResult, forget } from './rotation/forget.js';
export { type PinOptions, type PinResult, pin, unpin } from './rotation/pin.js';
export { type KeptSnapshot, planRotation, type RotationPlan, type SnapshotLabel } from './rotation/plan.js';
export { checkKeepPolicy, type KeepPolicy } from './rotation/policy.js';
export { type RotateOptions, type RotationResult, rotate } from './rotation/rotate.js';
export {
  type InstallOptions,
  installSchedules,
  removeSchedules,
  type ScheduleOptions,
  type SchedulePlan,
} from './schedule/install.js';
export { type Scheduler, type SchedulerOptions, startScheduler } from './schedule/scheduler.js';
export { type ScheduleStep, SYSTEM_SCHEDULERS, type SystemSchedulerName } from './schedule/system-scheduler.js';
export { type FileInfo, type ListOptions, listFiles, statFile } from './snapshots/browse.js';
export { type Provenance, passedOverWarnings } from './snapshots/caveats.js';
export { type ReadOptions, readFile } from './snapshots/content.js';
export {
  listSnapshots,
  newestSnapshot,
  type Snapshot,
  type SnapshotFilter,
  selectSnapshot,
} from './snapshots/select.js';
export { claimProcess } from './threads/own-process.js';
