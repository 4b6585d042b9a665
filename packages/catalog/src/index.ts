export { Catalog } from './catalog.js';
export { type BlockLocation, type ChunkLocation, unpackLocation } from './chunk-table.js';
export { isCorruption, openSqlite } from './connection.js';
export {
  type BlockContents,
  ID_BYTES,
  type PackContents,
  type PackKind,
  type PackRow,
  REF_BYTES,
} from './pack-table.js';
export type { StatPage, StatSet } from './stat-cache.js';
export { type RunRow, StateDatabase } from './state/database.js';
export { tryFileLock } from './state/file-lock.js';
