export { FakeClock } from './fake-clock.js';
export { FaultyStorage, isMutation, type PlannedFault, type StorageCall } from './faulty-storage.js';
export { describeStorageConformance } from './storage-conformance.js';
export { removeFolder, tempFolder } from './temp-folder.js';
