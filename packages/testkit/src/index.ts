export { refuseDeletes } from './append-only.js';
export { BucketWitness } from './bucket-witness.js';
export { AS_ORDINARY_USER, type CliOptions, type CliResult, CliSandbox, PROGRAM } from './cli.js';
export { describeWithPackage, POSTGRESQL_ACCOUNT, startMariadb, startPostgresql } from './database-servers.js';
export { FakeClock } from './fake-clock.js';
export { FaultProxy, type LineFault } from './fault-proxy.js';
export { FaultyStorage, isMutation, type PlannedFault, type StorageCall } from './faulty-storage.js';
export { describeWithFirstRelease, expectFirstReleaseRestores, runFirstRelease } from './first-release.js';
export { leaveOut } from './leave-out.js';
export { type BucketVersion, LockingBucket } from './locking-bucket.js';
export { MemoryBucket } from './memory-bucket.js';
export { describeWithRclones, rcloneMount, rcloneOnLoopback, rclonePlace } from './rclone.js';
export { reused } from './reused.js';
export { PASSWORD, Sandbox, settle } from './sandbox.js';
export { SAVED_FORMS } from './saved-forms.js';
export { describeStorageConformance } from './storage-conformance.js';
export { HttpProxy, type ProxiedRequest } from './storage-http-proxy.js';
export { closedPort, serveOnLoopback } from './storage-loopback.js';
export { testStorageResilience } from './storage-resilience.js';
export {
  describeWithServer,
  loopbackAwsEnv,
  type RemotePlace,
  remotePlace,
  serverPort,
  type TestServer,
} from './storage-servers.js';
export { inTurn, sampled, sweepSize } from './sweeps.js';
export { IN_MEMORY, removeFolder, tempFolder } from './temp-folder.js';
export { describeTree, filesUnder, seededBytes, sizeUnder, type TreeSpec, writeTree } from './tree.js';
export { derivingOnce, WarmSandbox } from './warm-sandbox.js';
export { faulty, flip, numbered, Witness } from './witness.js';
