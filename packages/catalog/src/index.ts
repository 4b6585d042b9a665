export { type RunRow, StateDatabase } from './state/database.js';
export { tryFileLock } from './state/file-lock.js';
