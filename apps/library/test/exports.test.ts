import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import * as published from '../../../dist/index.js';
import * as documented from '../src/public.js';

const names = (text) => text.trim().split(/\s+/).sort();

const DOCUMENTED = `
  HoldfastError backup backupAndRotate check copySnapshots diffSnapshots exportSnapshot fileHistory findFiles
  foldersUnder forget listFiles listSnapshots loadConfig openRepository pin prune readFile repair restore rotate
  runJob selectSnapshot unpin updateHistory withRepository`;

const DEPRECATED = `
  BACKUTIL_LOG BYTE_RATE_FORM COMPRESSIONS CatalogThread EXPORT_FORMATS LiveRepository NO_CONFIG RUN_KINDS
  RUN_STATUSES RunHistory RunQueue SYSTEM_SCHEDULERS addJob addKey backUpCatalog backutilLog byteRate bytesOf
  catalogIdentity changePassword checkBackupOptions checkExportOptions checkKeepPolicy checkRestoreOptions
  compareFolder confineTarget createPrivateFile csvRecord decodeText defaultConfigFile defaultRepository
  diffWithDisk diskUsage displayLocation dueJobs exportArchive findConfigFile importBackutil inBackground
  installSchedules isFromHere isGoneFromDisk jobForTask jobOfSet jobStatuses listCatalogFiles listKeys
  newestSnapshot openOffline openReader optimizeCatalog passwordSource planRotation platformFolders previewFile
  previewFirstBackup queryCatalog readExcludeFile readListFile readPasswordFile rebuildCatalog removeKey
  removeSchedules repositoryLocation repositoryOptions repositoryStats resolveTypedPath runBackupTask savePassword
  selectJobs setUpJob shortId sourcePath startScheduler statFile systemClock takePage textOf textPatch
  toHoldfastError toTreePath typedLocation unindexedSnapshots unlock withDefaults withOffline`;

test('the published entry has every released name, and gains none by accident', () => {
  expect(Object.keys(documented).sort()).toEqual(names(DOCUMENTED));
  expect(Object.keys(published).sort()).toEqual(names(DOCUMENTED + DEPRECATED));
});

test('the published types compile strictly, with no library check skipped', () => {
  const flags = '--ignoreConfig --noEmit --strict --module nodenext --target esnext --types node'.split(' ');
  const { stdout, status } = spawnSync(
    process.execPath,
    ['node_modules/typescript/bin/tsc', ...flags, 'dist/types/library/index.d.ts'],
    { cwd: fileURLToPath(new URL('../../..', import.meta.url)), encoding: 'utf8' },
  );
  expect({ stdout, status }).toEqual({ stdout: '', status: 0 });
});
