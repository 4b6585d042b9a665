import type { RepositoryStats } from '@holdfast/core';
import type { JobStatus } from '@holdfast/jobs';
import type { Snapshot } from '@holdfast/repository';
import { sourcePath } from '@holdfast/system';
import { counted, formatBytes } from '../../output/text.js';
import type { Place } from '../state/place.js';
import { columns } from '../ui/chart.js';
import { keepInWords, scheduleInWords } from '../ui/choices.js';
import { accent, bad, dim, fit, good, type Line, spread, strong, tail, warn } from '../ui/line.js';
import { homely, paragraph, relative, toMinute } from '../ui/words.js';

const LABEL = 11;
const fact = (label: string, value: Line): Line => [dim(label.padEnd(LABEL)), value];
const guardPins = (snapshots: Snapshot[]) => snapshots.flatMap(({ pins }) => pins.filter(({ by }) => by === 'guard'));

/** What is known of a backup right now, beyond its history. */
interface Condition {
  running: boolean;
  damaged: boolean;
}

function health(status: JobStatus | undefined, snapshots: Snapshot[], { running, damaged }: Condition): Line {
  const last = status?.lastRun?.status;
  if (running || status?.running) return accent('● running');
  if (damaged && snapshots.length > 0) return bad('✗ damaged');
  if (last === 'failed' || last === 'interrupted') return bad(`✗ ${last}`);
  if (status?.overdue) return bad('! overdue');
  if (guardPins(snapshots).length > 0) return warn('! guard pin');
  if (last === 'warnings' || snapshots.at(-1)?.warningCount) return warn('! warnings');
  return status?.lastSuccess || snapshots.length > 0 ? good('✓ ok') : dim('- never run');
}

const row = (cells: Line[], width: number): Line =>
  cells.map((cell, at) => [fit(cell, [Math.min(40, width - 48), 14, 16, 14][at]!), ' ']);

export const subjectHeading = (width: number): Line => [
  '  ',
  row(['Backup', 'Health', 'Last success', 'Next run'].map(dim), width - 2),
];

export function subjectRow(
  name: string,
  status: JobStatus | undefined,
  snapshots: Snapshot[],
  condition: Condition,
  width: number,
): Line {
  const success = status?.lastSuccess ?? snapshots.at(-1)?.time;
  const next = status?.nextRun ? relative(status.nextRun) : dim('not scheduled');
  return row(
    [strong(name), health(status, snapshots, condition), success ? relative(success) : dim('never'), next],
    width,
  );
}

export function subjectFacts(
  status: JobStatus | undefined,
  snapshots: Snapshot[],
  place: Place,
  width: number,
): Line[] {
  const newest = snapshots.at(-1);
  const sources = status
    ? [...status.sources, ...(status.listFile ? [`those in ${homely(status.listFile)}`] : [])]
    : (newest?.sources.map((path) => sourcePath(path, newest.platform)) ?? []);
  const guards = guardPins(snapshots);
  const failure = status?.lastRun?.status === 'failed' ? status.lastRun.error : undefined;
  const latest =
    newest && `${toMinute(newest.time)}, with ${counted(newest.files, 'file')} (${formatBytes(newest.bytes)})`;
  return [
    fact('Folders', sources.map(homely).join(', ')),
    fact('Stored in', tail(homely(place.location), width - LABEL)),
    ...(status ? [fact('Runs', scheduleInWords(status.schedule)), fact('Keeps', keepInWords(status.keep))] : []),
    ...(latest ? [fact('Latest', latest)] : []),
    ...(guards.length > 0
      ? paragraph(`${counted(guards.length, 'guard pin')}: ${guards.at(-1)!.reason}`, width, warn).slice(0, 2)
      : []),
    ...(failure && !place.problem ? paragraph(`The last run failed: ${failure.message}`, width, bad).slice(0, 2) : []),
  ];
}

/** Why the repository cannot be used, and what still can be done. */
export function placeProblem({ state, problem, view }: Place, width: number): Line[] {
  if (state === 'opening') return [dim('Opening the backup…')];
  if (state === 'locked')
    return [warn(`The backup is locked. Press p to type its password.${view ? ' Search works without it.' : ''}`)];
  if (!problem) return [];
  const next = view ? 'Search still works. Press p to try again.' : 'Press p to try again.';
  return [...paragraph(problem.message, width, bad), ...paragraph(`${problem.hint} ${next}`, width)];
}

export function damageLines(packs: number, width: number): Line[] {
  const text = `Damage was found in ${counted(packs, 'pack')}. Run \`holdfast repair\`, then back up again.`;
  return packs > 0 ? paragraph(text, width, bad) : [];
}

/** Space used and saved, above a chart of what the snapshots have added to the repository. */
export function spaceLines(
  { storedBytes, savedBytes, bytes, growth }: RepositoryStats,
  width: number,
  height: number,
): Line[] {
  if (growth.length === 0) return [];
  const percent = Math.floor((100 * savedBytes) / bytes);
  const saved = percent > 0 ? good(` ${formatBytes(savedBytes)} saved (${percent}%)`) : '';
  const space = fact('Space', [
    strong(`${formatBytes(storedBytes)} used`),
    ` for ${formatBytes(bytes)} in ${counted(growth.length, 'snapshot')}`,
    saved && ',',
    saved,
  ]);
  if (height < 6 || growth.length < 2) return [space];
  // Counted back from today's size, since rotation may have removed the snapshots that stored the first bytes.
  let size = storedBytes;
  const sizes = growth.toReversed().map(({ bytesStored }) => {
    const then = size;
    size = Math.max(0, size - bytesStored);
    return then;
  });
  const chart = columns(sizes.reverse(), width - LABEL, Math.min(12, height - 4));
  const [first, last] = [growth[0]!, growth.at(-1)!].map(({ time }) => dim(toMinute(time).slice(0, 10)));
  const across = chart[0]!.length - 1;
  return [
    space,
    '',
    ...chart.map((line, at) => fact(at === 0 ? 'Growth' : '', accent(line))),
    fact('', across > 22 ? spread(first!, last!, across) : [dim('since '), first!]),
  ];
}
