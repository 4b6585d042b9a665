import { backUpCatalog, optimizeCatalog, rebuildCatalog, updateHistory } from '@holdfast/core';
import { expandPath } from '@holdfast/system';
import { type CatalogFlags, withHistory } from '../catalog-access.js';
import { Exit } from '../exit-codes.js';
import { counted, formatBytes } from '../output/text.js';
import type { Session } from '../session.js';

export async function rebuildAction(session: Session): Promise<number> {
  const result = await rebuildCatalog(await session.repositoryOptions(), session.operation);
  await session.out.summary(result, () => [
    `Rebuilt the catalog from ${counted(result.added, 'snapshot')}: ${formatBytes(result.bytes)} in ${result.path}`,
  ]);
  return result.damaged.length > 0 ? Exit.damage : Exit.done;
}

export function catalogBackupAction(session: Session, [file]: string[], flags: CatalogFlags): Promise<number> {
  return withHistory(session, flags, async (view) => {
    const result = await backUpCatalog(view, expandPath(file!), session.operation);
    await session.out.summary(result, () => [
      `Copied the catalog to ${result.path} (${formatBytes(result.bytes)}). It holds file names in the clear.`,
    ]);
  });
}

export function optimizeAction(session: Session): Promise<void> {
  return session.withRepository(async (repository) => {
    await updateHistory(repository, session.operation);
    const result = optimizeCatalog(repository);
    await session.out.summary(result, () => [
      `The catalog is sound, and takes ${formatBytes(result.bytes)}. It took ${formatBytes(result.bytesBefore)}.`,
    ]);
  });
}
