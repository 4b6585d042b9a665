import { readPasswordFile } from '@holdfast/system';
import type { GlobalFlags } from './session.js';

export interface ArchiveFlags extends GlobalFlags {
  archivePasswordFile?: string;
}

/** The password of a 7z archive, where one is given apart from the repository's. */
export function archivePassword({ archivePasswordFile }: ArchiveFlags): string | undefined {
  if (archivePasswordFile !== undefined) return readPasswordFile(archivePasswordFile);
  return process.env.HOLDFAST_ARCHIVE_PASSWORD || undefined;
}
