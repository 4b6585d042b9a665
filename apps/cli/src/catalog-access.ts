import {
  futureDatedNote,
  type OfflineView,
  passedOverWarnings,
  unindexedSnapshots,
  updateHistory,
  withOffline,
} from '@holdfast/core';
import { listSnapshots, type Repository, type Snapshot } from '@holdfast/repository';
import { HoldfastError } from '@holdfast/system';
import { Exit } from './exit-codes.js';
import { counted } from './output/text.js';
import type { GlobalFlags, Session } from './session.js';

export type CatalogFlags = GlobalFlags & { offline?: boolean };
export type View = Repository | OfflineView;
type Work<T> = (view: View) => Promise<T>;

/** The command still fails, since a script that watches the backups must not take an old answer for today's. */
async function pointToOffline(session: Session, error: unknown): Promise<never> {
  if (!(error instanceof HoldfastError && ['no-repository', 'destination'].includes(error.code))) throw error;
  const hasAnswers = (view: OfflineView): boolean => listSnapshots(view).length > 0;
  if (!(await withOffline(await session.repositoryOptions(), hasAnswers).catch(() => false))) throw error;
  const hint = `${error.hint} Or add --offline, to answer from what this machine last saw there.`;
  throw new HoldfastError(error.code, error.message, hint, { cause: error.cause });
}

/** Runs work on the repository, or with `--offline` on the catalog alone. */
export async function withView<T>(session: Session, { offline }: CatalogFlags, work: Work<T>): Promise<T> {
  if (!offline) return session.withRepository(work).catch((error: unknown) => pointToOffline(session, error));
  return withOffline(await session.repositoryOptions(), (view) => {
    session.suggestSet(view);
    if (listSnapshots(view).length === 0)
      session.out.notice('The catalog knows of no snapshots. The destination may have some.');
    return work({ ...view, notice: session.out.notice });
  });
}

/** Says if `latest` or a time may have passed over an unreadable snapshot, and gives the exit code. */
export function warnIfUnsure({ out }: Session, snapshot: Snapshot): number {
  for (const warning of passedOverWarnings(snapshot)) out.warning(warning);
  out.notes(futureDatedNote(snapshot.futureDated ?? []));
  return snapshot.passedOver ? Exit.warnings : Exit.done;
}

export const isOnline = (view: View): view is Repository => 'refresh' in view;

/**
 * Answers a question from a history that is as current as it can be. An answer that spans snapshots is incomplete
 * without some of them, and the exit code says so. One about `named` snapshots fails by itself if it lacks them.
 */
export function withHistory(
  session: Session,
  flags: CatalogFlags,
  work: (view: View) => Promise<number | undefined> | Promise<void>,
  { named = false } = {},
): Promise<number> {
  return withView(session, flags, async (view) => {
    const { name } = flags;
    const { warning } = session.out;
    if (isOnline(view)) await updateHistory(view, { ...session.operation, name });
    for (const { message } of view.damagedSnapshots)
      warning({ path: '', message: `${message} Run \`holdfast check\`.` });
    const absent = unindexedSnapshots(view, { name }).length;
    if (absent > 0 && !named && !isOnline(view)) {
      warning({
        path: '',
        message: `This leaves out ${counted(absent, 'snapshot')} that the catalog lacks. Run it once without --offline.`,
      });
    }
    const code = (await work(view)) ?? Exit.done;
    if (named || absent + view.damagedSnapshots.length === 0) return code;
    return isOnline(view) ? Exit.damage : Exit.warnings;
  });
}
