export { type BackupOptions, type BackupResult, COMPRESSIONS, type Compression } from './backup/options.js';
export { type PasswordRequest, type PasswordSettings, passwordSource } from './config/password.js';
export { decodeText, readExcludeFile, readListFile, readPasswordFile } from './config/text-file.js';
export { type ErrorCode, type ErrorReport, HoldfastError, toHoldfastError } from './error.js';
export { type Clock, systemClock } from './machine/clock.js';
export { defaultRepository, type Folders, foldersUnder, platformFolders } from './machine/folders.js';
export type { OperationOptions, Progress, Warning } from './operation.js';
export type { PasswordSource, RepositoryOptions } from './repository/options.js';
