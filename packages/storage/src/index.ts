export type { ByteRange, CallOptions, GetOptions, PutOptions, Storage, StoredObject } from './contract.js';
export { listAll } from './contract.js';
export { isStorageFault, StorageError, type StorageFault } from './error.js';
export { LocalStorage } from './local.js';
export { isRemote, openStorage, type StorageOptions } from './open.js';
