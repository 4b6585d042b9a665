import type { UndeleteResult } from '@holdfast/core';
import { shortId } from '@holdfast/repository';
import { lossLines } from './check-summary.js';
import { withOwnCommand } from './own-command.js';
import { counted, formatBytes, formatTime } from './text.js';

const SHOWN = 20;

export function undeleteSummary(result: UndeleteResult, verbose?: boolean): string[] {
  const { ok, dryRun, revived, left, objects, bytes, pins, key, keysLeft, otherRepositories, repairs } = result;
  const listed = (snapshots: typeof revived, marks = false): string[] => [
    ...snapshots
      .slice(verbose ? 0 : -SHOWN)
      .map(
        ({ id, time, name, forgotten }) =>
          `  ${shortId(id)}  ${formatTime(time)}  ${name}${marks && forgotten ? '  (had been forgotten)' : ''}`,
      ),
    ...(!verbose && snapshots.length > SHOWN
      ? [`  and ${snapshots.length - SHOWN} earlier (--verbose lists them)`]
      : []),
  ];
  const group = (whole: boolean, why: string): string[] => {
    const some = left.filter((snapshot) => snapshot.whole === whole);
    const heading = `Left ${counted(some.length, 'snapshot')} deleted earlier and no longer locked, ${why}:`;
    return some.length > 0 ? [heading, ...listed(some)] : [];
  };
  const back = dryRun ? 'Would bring back' : 'Brought back';
  const lines = [
    objects > 0
      ? `${back} ${counted(revived.length, 'snapshot')}, in ${counted(objects, 'object')} (${formatBytes(bytes)}).`
      : 'No snapshot, data or key is there to bring back.',
    ...listed(revived, true),
    pins > 0 && `${back} ${counted(pins, 'pin')}. An alarm whose pin had been removed is open again.`,
    key &&
      `${back} key ${shortId(key)}, which this password opens. If it had been removed on purpose, remove it again.`,
    keysLeft > 0 &&
      `Left ${counted(keysLeft, 'other key')} deleted. To have another password back, run this again with it.`,
    otherRepositories > 0 &&
      `Left ${counted(otherRepositories, 'other repository', 'other repositories')} deleted, with fewer locked snapshots.`,
    ...group(true, 'which --all brings back'),
    ...group(false, 'whose data is gone'),
    ...repairs.map(withOwnCommand),
    ...lossLines(result, verbose),
  ].filter((line) => typeof line === 'string');
  if (!ok)
    return [
      ...lines,
      withOwnCommand(
        `Not everything ${dryRun ? 'can' : 'could'} be brought back. A second copy may have the rest: see \`holdfast repair --from\`.`,
      ),
    ];
  return [...lines, dryRun ? 'Nothing was changed.' : 'Every snapshot in the repository is whole.'];
}
