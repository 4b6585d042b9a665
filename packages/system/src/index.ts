export { ownsMemory, release, Scratch, sharedPages, workingBuffer } from './buffers.js';
export {
  attempt,
  damaged,
  type ErrorCode,
  type ErrorReport,
  errnoOf,
  fromReport,
  HoldfastError,
  isDamage,
  Reportable,
  reasonOf,
  toHoldfastError,
  unlessDamaged,
} from './error.js';
export { giveName, isHole, isOnPlainDisk, openUnnamed, setExactTime } from './linux/file-calls.js';
export { type FileStat, statOfFile, statOfPath } from './linux/file-stat.js';
export { holdFolder, openPath, rawNamesIn } from './linux/held-folder.js';
export { type Look, lookAtFolder, MAX_LOOKED_AT, type Sighting } from './linux/look.js';
export { CacheGuest, requestAhead } from './linux/page-cache.js';
export { type AccountKind, findAccounts, findLogin } from './machine/accounts.js';
export {
  ACCESS_ACL,
  type AclEntry,
  AclTag,
  accountKindOf,
  DEFAULT_ACL,
  decodeAcl,
  encodeAcl,
  isAcl,
} from './machine/acl.js';
export {
  type Attribute,
  attributeObstacle,
  attributePathObstacle,
  hasDefaultAcl,
  peekAttributes,
  readAttributes,
  removeAttribute,
  writeAttribute,
} from './machine/attributes.js';
export { type Clock, systemClock } from './machine/clock.js';
export { deviceNumbers } from './machine/device-numbers.js';
export { identityOf } from './machine/file-identity.js';
export {
  defaultRepository,
  type Folders,
  foldersUnder,
  homeFolder,
  ownFiles,
  platformFolders,
} from './machine/folders.js';
export { handOver, makePrivateFolder } from './machine/home-files.js';
export { claimMachineFolder, machineFolder } from './machine/machine-folder.js';
export {
  diskOf,
  isInMountTable,
  isListedMountPoint,
  isMountName,
  isMountPoint,
  isOwnMount,
  mountTable,
  NO_DISK,
  OWN_MOUNT_TYPE,
} from './machine/mounts.js';
export { isRunning, machineIdentity, processToken } from './machine/process-identity.js';
export { isAbandoned, ownerMark, ScratchFolder, sweepScratch } from './machine/scratch-folder.js';
export {
  checkSevenZipPassword,
  findSevenZip,
  runSevenZip,
  type SevenZipOptions,
  type SevenZipRun,
} from './machine/seven-zip.js';
export { hasControllingTerminal } from './machine/terminal.js';
export { requireNative } from './native-module.js';
export { type OperationOptions, type Progress, ticking, type Warning } from './operation.js';
export { bytesOf, compareNames, isAscii, textOf, textOfLatin1 } from './paths/bytes.js';
export { fsPath, textOrBytes } from './paths/fs-path.js';
export { isWildPath, type Matcher, matcherFor, nestedRules, partsBeyond, rulesAt } from './paths/patterns.js';
export {
  childPath,
  isWindows,
  isWithin,
  localTreePath,
  segmentsOf,
  sourcePath,
  toTreePath,
} from './paths/tree-path.js';
export {
  existsAsWritten,
  expandPath,
  expandStoredPath,
  isWindowsPath,
  resolveTypedLocation,
  resolveTypedPath,
  unquote,
} from './paths/typed-path.js';
export { fromWorkingFolder, looksLikePath, readingsOf } from './paths/typed-pattern.js';
export { VARIABLE, valueOfVariable } from './paths/variables.js';
export { csvRecord } from './text/csv.js';
export { readListFile } from './text/list-file.js';
export {
  decodeText,
  isGuessed,
  passwordIn,
  readExcludeFile,
  readPasswordFile,
  readTextFile,
  readUserFile,
  type TextFileKind,
  textOfFile,
} from './text/text-file.js';
export { giveWay, isUnhurried } from './threads/manners.js';
export { claimProcess, sharesLocks } from './threads/own-process.js';
export { breather, inParallel, orAbort } from './threads/parallel.js';
export { entryFile, MAX_THREADS, Pool, packagedFile, Thread, threadCount } from './threads/pool.js';
export { beforeThreadEnds, emitEvent, handedOver, serveTasks, threadSetup } from './threads/serve.js';
export { isStopping, onStopSignals } from './threads/stop-signals.js';
