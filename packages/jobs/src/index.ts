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
export {
  type Access,
  copyLockAt,
  jobOfSet,
  repositoryLocation,
  repositoryOptions,
  s3OptionsAt,
} from './config/access.js';
export { BYTE_RATE_FORM, byteRate } from './config/byte-rate.js';
export {
  type BackupSettings,
  type Config,
  type Job,
  NO_CONFIG,
  type RepositorySettings,
  type Webhook,
} from './config/config.js';
export { cronExpression } from './config/cron.js';
export { hostOf, ownHosts, withHost } from './config/host.js';
export { type ConfigSearch, defaultConfigFile, findConfigFile, loadConfig, selectJobs } from './config/load.js';
export { filledIn } from './config/location.js';
export { withConfiguredMinAge } from './config/min-age.js';
export { nearMiss } from './config/mistake.js';
export { newPasswordIn, type PasswordRequest, type PasswordSettings, passwordSource } from './config/password.js';
export { createPrivateFile, createSecretFile } from './config/private-file.js';
export { writeRecoveredJobs } from './config/recovered-jobs.js';
export { type JobSetup, setUpJob, typedLocation } from './config/set-up.js';
export { addJob, type NewJob, savePassword } from './config/write.js';
export {
  type BackupTask,
  jobForTask,
  runBackupTask,
  type TaskOptions,
  type TaskResult,
  withDefaults,
} from './runs/backup-task.js';
export { BACKUTIL_LOG, backutilLog, type LogCategory } from './runs/backutil-log.js';
export { hasAfterCommands } from './runs/commands.js';
export type { JobResult } from './runs/follow-ups.js';
export { type HistoryOptions, RunHistory } from './runs/history.js';
export { failUnstarted } from './runs/mishaps.js';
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
} from './runs/run.js';
export { type JobRun, type RunJobOptions, runJob } from './runs/run-job.js';
export { dueJobs } from './runs/status.js';
export { type NotifyTest, tellOfKilledRuns, testNotification } from './runs/tell.js';
export {
  type InstallOptions,
  installSchedules,
  removeSchedules,
  type ScheduleOptions,
  type SchedulePlan,
} from './schedule/install.js';
export { type Scheduler, type SchedulerOptions, startScheduler } from './schedule/scheduler.js';
export { type ScheduleStep, SYSTEM_SCHEDULERS, type SystemSchedulerName } from './schedule/system-scheduler.js';
export { holdingsOf } from './status/holdings.js';
export { type JobStatus, jobStatuses } from './status/jobs.js';
export type { Contact } from './status/reach.js';
export { type BackupStatus, CONCERN_KINDS, type Concern, type CopyStatus, type StatusReport } from './status/report.js';
export { backupStatus } from './status/status.js';
