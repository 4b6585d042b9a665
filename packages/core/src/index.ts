export { type BackupOptions, type BackupResult, COMPRESSIONS, type Compression } from './backup/options.js';
export { type ErrorCode, type ErrorReport, HoldfastError, toHoldfastError } from './error.js';
export { type Clock, systemClock } from './machine/clock.js';
export { defaultRepository, type Folders, foldersUnder, platformFolders } from './machine/folders.js';
export type { OperationOptions, Progress, Warning } from './operation.js';
export type { PasswordSource, RepositoryOptions } from './repository/options.js';
