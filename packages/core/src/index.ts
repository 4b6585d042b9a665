export { caveatsOf, type Provenance, passedOverWarnings } from './alarms/caveats.js';
export { describeOpenAlarms, guardPinOf, type OpenAlarm, openAlarms } from './alarms/open-alarms.js';
export { futureDatedNote } from './alarms/remarks.js';
export type { Subtree } from './backup/assemble.js';
export { DATABASE_PIECE_BYTES } from './backup/databases/databases.js';
export type { BackupOptions, BackupResult, Dump, DumpFile, DumpRun } from './backup/options.js';
export { checkBackupOptions, checkHost } from './backup/request.js';
export type { Change } from './diff/changes.js';
export { type ComparedEntry, type ComparedFolder, type CompareOptions, compareFolder } from './diff/compare-folder.js';
export { diffWithDisk } from './diff/disk.js';
export { browseFolder, type FolderOptions, type FolderSlice } from './diff/folder.js';
export { type Patch, type PatchSide, textPatch } from './diff/patch.js';
export { type DiffOptions, diffSnapshots } from './diff/snapshots.js';
export { CatalogThread, type SearchHit, type SearchResult } from './history/catalog-thread.js';
export { listCatalogFiles } from './history/catalog-tree.js';
export { type DiskUsage, diskUsage, type UsageEntry, type UsageOptions } from './history/disk-usage.js';
export { type FileVersion, fileHistory } from './history/file-history.js';
export { type FindOptions, type FindPage, type FoundFile, findFiles } from './history/find.js';
export { type OfflineOptions, type OfflineView, openOffline, withOffline } from './history/offline.js';
export { hasPlaceHere, isFromHere, isGoneFromDisk } from './history/on-disk.js';
export { queryCatalog, type SqlBatch, type SqlOptions, type SqlValue } from './history/sql.js';
export { type RepositoryStats, repositoryStats, type SetStats } from './history/stats.js';
export { type HistoryUpdate, recordInHistory, unindexedSnapshots, updateHistory } from './history/update.js';
export { backUpCatalog, optimizeCatalog, type RebuiltCatalog, rebuildCatalog } from './history/upkeep.js';
export { type RecoverOptions, type RecoverResult, recover } from './recovery/recover.js';
export { disturbed, draftStamp } from './restore/drafts.js';
export { FilesInUse } from './restore/in-use.js';
export { applyMetadata } from './restore/metadata.js';
export { nameObstacle } from './restore/names.js';
export type { RestoreAction, RestoreOptions, RestoreResult } from './restore/options.js';
export { previewRestore, type RestorePreview } from './restore/preview.js';
export { checkRestoreOptions, restore } from './restore/restore.js';
export { type ForgetOptions, type ForgetResult, forget } from './rotation/forget.js';
export { type PinOptions, type PinResult, pin, unpin } from './rotation/pin.js';
export { type KeptSnapshot, planRotation, type RotationPlan, type SnapshotLabel } from './rotation/plan.js';
export { checkKeepPolicy, type KeepPolicy, parseAge, parseSpan, withMinAgeOf } from './rotation/policy.js';
export { type RotateOptions, type RotationResult, rotate } from './rotation/rotate.js';
export { type AcknowledgeOptions, type AcknowledgeResult, acknowledge } from './routine/acknowledge.js';
export { type AdoptOptions, type AdoptResult, adopt } from './routine/adopt.js';
export { backup, previewFirstBackup } from './routine/backup.js';
export {
  backupAndRotate,
  type RotatingBackupOptions,
  type RotatingBackupResult,
  rotateAfterWriting,
} from './routine/backup-and-rotate.js';
export { isDatabaseHeader } from './source/database-header.js';
export { typeOf } from './source/describe.js';
export { defaultSetName } from './source/sources.js';
export { type CheckOptions, type CheckResult, check } from './upkeep/check/check.js';
export type { Affected, Losses } from './upkeep/check/losses.js';
export type { Problem, ProblemKind } from './upkeep/check/problem.js';
export { type CopyOptions, type CopyResult, copySnapshots } from './upkeep/copy/copy.js';
export { Receipts } from './upkeep/copy/receipts.js';
export type { LockedSpace } from './upkeep/prune/old-versions.js';
export { type PruneOptions, type PruneResult, prune } from './upkeep/prune/prune.js';
export { type ProtectResult, protect } from './upkeep/repair/protect.js';
export { type RepairOptions, type RepairResult, repair } from './upkeep/repair/repair.js';
export { type UndeleteResult, undelete } from './upkeep/undelete/undelete.js';
