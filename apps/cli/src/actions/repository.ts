import { newPasswordIn } from '@holdfast/jobs';
import { addKey, changePassword, listKeys, removeKey, shortId } from '@holdfast/repository';
import { HoldfastError, readPasswordFile } from '@holdfast/system';
import { table } from '../output/table.js';
import { formatTime } from '../output/text.js';
import { canPrompt, promptPassword } from '../prompt.js';
import type { Session } from '../session.js';

interface NewPasswordFlags {
  newPasswordFile?: string;
}

export function initAction(session: Session): Promise<void> {
  return session.withRepository(
    ({ id, location }) => session.out.summary({ id, location }, () => [`Created a repository at ${location}.`]),
    { create: 'always' },
  );
}

async function newPassword({ newPasswordFile }: NewPasswordFlags): Promise<string> {
  if (newPasswordFile !== undefined) return readPasswordFile(newPasswordFile);
  const given = newPasswordIn('HOLDFAST_NEW_PASSWORD');
  if (given) return given;
  if (canPrompt()) return promptPassword({ creating: true });
  throw new HoldfastError(
    'usage',
    'No new password was given.',
    'Use --new-password-file or HOLDFAST_NEW_PASSWORD, or run this on a terminal.',
  );
}

export function keyListAction(session: Session): Promise<void> {
  return session.withRepository(async (repository) => {
    const keys = await listKeys(repository);
    const rows = keys.map(({ id, created, current }) => [
      shortId(id),
      created ? formatTime(created) : 'damaged',
      current ? 'in use' : '',
    ]);
    await session.out.result(keys, () => table(['ID', 'Created', ''], rows));
  });
}

export function keyAddAction(session: Session, _args: string[], flags: NewPasswordFlags): Promise<void> {
  return session.withRepository(async (repository) => {
    const id = await addKey(repository, await newPassword(flags));
    await session.out.summary({ id }, () => [`Added key ${shortId(id)}.`]);
  });
}

export function keyRemoveAction(session: Session, [prefix]: string[]): Promise<void> {
  return session.withRepository(async (repository) => {
    const id = await removeKey(repository, prefix!);
    await session.out.summary({ id }, () => [`Removed key ${shortId(id)}.`]);
  });
}

export function keyPasswdAction(session: Session, _args: string[], flags: NewPasswordFlags): Promise<void> {
  return session.withRepository(async (repository) => {
    const id = await changePassword(repository, await newPassword(flags));
    await session.out.summary({ id }, () => [
      'Changed the password. Update any file or variable that holds the old one.',
    ]);
  });
}
