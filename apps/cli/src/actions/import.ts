import { type ImportResult, importBackutil } from '@holdfast/archives';
import { shortId } from '@holdfast/repository';
import { expandPath } from '@holdfast/system';
import { type ArchiveFlags, archivePassword } from '../archive-password.js';
import { Exit } from '../exit-codes.js';
import { mentionOldProgram } from '../old-program.js';
import { table } from '../output/table.js';
import { counted, formatBytes, formatNumber, formatTime } from '../output/text.js';
import type { Session } from '../session.js';

function summary({ imported, alreadyThere, removedSince, bytesStored, limits }: ImportResult): string[] {
  const rows = imported.map(({ snapshot, time, files, bytes, name }) => {
    return [shortId(snapshot), formatTime(time), formatNumber(files), formatBytes(bytes), name];
  });
  const lines = rows.length > 0 ? table(['ID', 'Time', '>Files', '>Size', 'Set'], rows) : [];
  lines.push(`Imported ${counted(rows.length, 'archive')}; the repository grew by ${formatBytes(bytesStored)}.`);
  if (alreadyThere > 0) lines.push(`  ${counted(alreadyThere, 'archive')} imported before`);
  if (removedSince > 0)
    lines.push(`  ${counted(removedSince, 'archive')} imported before and since removed; --again brings those back`);
  return rows.length > 0
    ? [...lines, 'What these archives cannot tell:', ...limits.map((limit) => `  ${limit}`)]
    : lines;
}

export async function importAction(
  session: Session,
  [folder]: string[],
  flags: ArchiveFlags & { again?: boolean },
): Promise<number> {
  const { config } = await session.access();
  await mentionOldProgram(session);
  const old = config.format === 'backutil' ? config : undefined;
  const result = await importBackutil(await session.repositoryOptions(), {
    ...session.operation,
    folder: expandPath(folder!),
    computer: old?.jobs[0]?.setName,
    name: flags.name,
    password: archivePassword(flags) ?? old?.repository.password,
    again: flags.again,
  });
  await session.out.summary(result, () => summary(result));
  return result.warnings.length > 0 ? Exit.warnings : Exit.done;
}
