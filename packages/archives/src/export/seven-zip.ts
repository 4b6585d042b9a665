import { closeSync, mkdirSync, openSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { applyMetadata, nameObstacle } from '@holdfast/core';
import type { Entry, Repository, Snapshot } from '@holdfast/repository';
import { Lease } from '@holdfast/repository';
import { errnoOf, fsPath, HoldfastError, reasonOf, runSevenZip, ScratchFolder, ticking } from '@holdfast/system';
import type { ArchiveOptions } from './archive.js';
import { beginResult, type ExportResult, findTops, type Member, membersOf, totalsOf } from './members.js';

type Options = Omit<ArchiveOptions, 'format'> & { password: string };

/** 7-Zip must be able to read what is staged, and it stores neither owners nor extended attributes. */
function finish(path: string, entry: Entry): void {
  const mode = (entry.mode & 0o777) | (entry.type === 'dir' ? 0o700 : 0o400);
  applyMetadata(
    path,
    { ...entry, mode, attributes: undefined },
    { kind: entry.type === 'symlink' ? 'link' : undefined },
  );
}

async function create(path: string, { entry, content }: Member): Promise<void> {
  if (entry.type === 'dir') mkdirSync(fsPath(path), 0o700);
  else if (entry.type === 'symlink') symlinkSync(fsPath(entry.target ?? ''), fsPath(path));
  else {
    const file = openSync(fsPath(path), 'wx', 0o600);
    using _file = { [Symbol.dispose]: () => closeSync(file) };
    for await (const piece of content()) writeFileSync(file, piece);
  }
}

/** Nothing is created but in a folder that was just created here, so no link is ever followed. */
async function stage(members: AsyncIterable<Member>, root: string): Promise<void> {
  const open: Member[] = [];
  const closeUntil = (name: string): void => {
    for (let last = open.at(-1); last && !name.startsWith(`${last.name}/`); last = open.at(-1))
      finish(join(root, last.name), open.pop()!.entry);
  };
  for await (const member of members) {
    const { name, entry, leaveOut } = member;
    closeUntil(name);
    const special = !['file', 'dir', 'symlink'].includes(entry.type);
    const obstacle = special ? '7z cannot hold a special file, as tar can' : nameObstacle(entry.name);
    try {
      if (obstacle) leaveOut(obstacle);
      else {
        await create(join(root, name), member);
        if (entry.type === 'dir') open.push(member);
        else finish(join(root, name), entry);
      }
    } catch (error) {
      if (!/^(EEXIST|ENAMETOOLONG|EILSEQ|EPERM)$/.test(errnoOf(error) ?? '')) throw error;
      leaveOut(`it cannot be handed to 7-Zip on this system (${reasonOf(error)})`);
    }
  }
  closeUntil('');
}

async function sevenZip(args: string[], cwd: string, options: Options): Promise<void> {
  await using run = runSevenZip(args, { ...options, cwd });
  run.output.resume();
  const complaint = await run.complaint();
  if (complaint)
    throw new HoldfastError('failed', `7-Zip failed: ${complaint}`, 'Mend the cause, or export as tar or zip.');
}

/** Creates `file`, an absolute path. 7-Zip packs only what is on a disk, so the files pass through private scratch. */
export async function writeSevenZip(
  repository: Repository,
  snapshot: Snapshot,
  file: string,
  options: Options,
): Promise<ExportResult> {
  const tops = await findTops(repository, snapshot, options.paths);
  const result = await beginResult(repository, snapshot, options);
  using scratch = new ScratchFolder(repository.cacheFolder);
  let phase: string | undefined;
  using _progress = ticking(options, () =>
    phase ? { phase } : { phase: 'exporting', files: result.files, bytes: result.bytes, ...totalsOf(tops) },
  );
  {
    await using _lease = await Lease.takeIfPossible(repository, { operation: 'export', signal: options.signal });
    await stage(membersOf({ repository, snapshot, tops }, result, options), scratch.path);
  }
  phase = 'packing with 7-Zip';
  await sevenZip(['a', '-mhe=on', '-p', '-snl', '--', file, '.'], scratch.path, options);
  phase = 'testing the archive';
  await sevenZip(['t', '--', file], scratch.path, options);
  return result;
}
