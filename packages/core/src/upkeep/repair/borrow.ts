import type { Repository } from '@holdfast/repository';
import { PackUploader } from '@holdfast/repository';
import type { Examination } from '../check/examination.js';
import { ChunkTransfer } from '../copy/transfer-chunks.js';
import type { RepairRun } from './small-objects.js';

/**
 * Takes lost chunks from another repository, and gives how many it had. Trees come first, and alone, since each may reveal
 * more that is lost: examine the repository and call this again until it gives 0.
 */
export async function borrowChunks(
  { repository, signal }: RepairRun,
  from: Repository,
  { census, unreadableTrees }: Examination,
): Promise<number> {
  const options = { signal, verify: true };
  await using uploader = new PackUploader(repository, options);
  // What the other lacks too is named by the last examination.
  const transfer = new ChunkTransfer(from, repository, uploader, { ...options, onUnavailable: () => {} });
  for (const { refs } of unreadableTrees) await transfer.add('tree', refs);
  await transfer.finish();
  if (transfer.chunksSent > 0) return transfer.chunksSent;
  for (const refs of census.usage.missing()) await transfer.add('data', refs);
  await transfer.finish();
  return transfer.chunksSent;
}
