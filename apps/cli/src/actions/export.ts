import {
  checkExportOptions,
  EXPORT_FORMATS,
  type ExportFormat,
  type ExportOptions,
  exportSnapshot,
} from '@holdfast/archives';
import { selectSnapshot, shortId } from '@holdfast/repository';
import { HoldfastError } from '@holdfast/system';
import { type ArchiveFlags, archivePassword } from '../archive-password.js';
import { Exit } from '../exit-codes.js';
import { provenanceLine } from '../output/provenance.js';
import { counted, formatBytes } from '../output/text.js';
import type { Session } from '../session.js';

interface ExportFlags extends ArchiveFlags {
  output: string;
  format?: ExportFormat;
  overwrite?: boolean;
}

const usage = (message: string, hint: string): HoldfastError => new HoldfastError('usage', message, hint);

function formatOf({ output, format, json, archivePasswordFile }: ExportFlags): ExportFormat {
  if (output === '-' && json)
    throw usage('Standard output cannot take both the archive and JSON.', 'Leave out --json.');
  if (output === '-' && process.stdout.isTTY)
    throw usage('An archive is not for a terminal.', 'Send it to a pipe, or give --output a file.');
  const chosen =
    format ?? (output === '-' ? 'tar' : EXPORT_FORMATS.find((one) => output.toLowerCase().endsWith(`.${one}`)));
  if (!chosen)
    throw usage(`The name "${output}" does not tell the format.`, 'End it in .tar, .zip or .7z, or give --format.');
  if (archivePasswordFile !== undefined && chosen !== '7z')
    throw usage(`A ${chosen} archive is not encrypted, so it takes no password.`, 'Export as 7z.');
  return chosen;
}

export async function exportAction(
  session: Session,
  [selector, ...paths]: string[],
  flags: ExportFlags,
): Promise<number> {
  const { output, overwrite, name, host } = flags;
  const { out } = session;
  const format = formatOf(flags);
  const options: ExportOptions = {
    ...session.operation,
    paths,
    format,
    overwrite,
    output: output === '-' ? (piece) => out.write(piece) : output,
    password: format === '7z' ? archivePassword(flags) : undefined,
  };
  checkExportOptions(options);
  const source = (await session.repositoryOptions()).password;
  const password = async (request: { creating: boolean }): Promise<string> => {
    const own = typeof source === 'string' ? source : await source(request);
    options.password ??= own;
    return own;
  };
  const result = await session.withRepository(
    (repository) => exportSnapshot(repository, selectSnapshot(repository, selector!, { name, host, paths }), options),
    { password },
  );
  out.notes(result.notes);
  if (output !== '-') {
    const what = `${counted(result.files, 'file')} (${formatBytes(result.bytes)})`;
    await out.summary({ ...result, output, format }, () => [
      `Exported ${what} from snapshot ${shortId(result.snapshot)} to ${output}.`,
      `  ${provenanceLine(result)}`,
    ]);
  }
  return result.warnings.length > 0 ? Exit.warnings : Exit.done;
}
