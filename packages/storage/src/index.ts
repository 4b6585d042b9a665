export type { ByteRange, CallOptions, GetOptions, ListOptions, PutOptions, Storage, StoredObject } from './contract.js';
export { isLease, listAll } from './contract.js';
export { credentialFiles } from './credential-files.js';
export { isStorageFault, StorageError, type StorageFault } from './error.js';
export { LocalStorage } from './local.js';
export { isRemote, openStorage, refusalOfSpelling } from './open.js';
export type { S3Options, StorageOptions } from './options.js';
export type { Locking, StoredVersion, Versions } from './versions.js';
