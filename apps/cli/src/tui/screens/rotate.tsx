import { withMinAgeOf } from '@holdfast/core';
import type { Job } from '@holdfast/jobs';
import { type ReactNode, useMemo, useState } from 'react';
import { withOwnCommand } from '../../output/own-command.js';
import { pruneSummary } from '../../output/rotation-summary.js';
import { counted, formatBytes, toMinute } from '../../output/text.js';
import type { Place } from '../state/place.js';
import { useWorkspace } from '../state/workspace.js';
import { AskChoice } from '../ui/ask.js';
import { KEEPS, keepInWords } from '../ui/choices.js';
import { Frame } from '../ui/frame.js';
import { bad, dim, good, strong } from '../ui/line.js';
import { useList } from '../ui/list.js';
import { useSurface } from '../ui/surface.js';
import { useLoad } from '../ui/use-load.js';
import { errorLines, relative, warningLines } from '../ui/words.js';
import { TaskScreen } from './task.js';

type Keep = NonNullable<Job['keep']>;

function Plan({
  place,
  name,
  host,
  keep,
  onChange,
}: {
  place: Place;
  name: string;
  host: string | undefined;
  keep: Keep;
  onChange: () => void;
}): ReactNode {
  const { width, height, back, replace } = useSurface();
  const { tasks } = useWorkspace();
  const { value, error, loading } = useLoad(
    (signal) => place.run('rotate', { keep, name, preferHost: host, dryRun: true }, { signal }),
    [],
  );
  const { kept = [], removed = [], bytesFreed = 0, warnings = [], notes = [] } = value ?? {};
  const rows = useMemo(
    () =>
      [...kept, ...removed.map((one) => ({ ...one, reasons: undefined }))].sort(
        (a, b) => Date.parse(b.time) - Date.parse(a.time),
      ),
    [kept, removed],
  );
  const freeing =
    bytesFreed > 0 ? `free ${formatBytes(bytesFreed)}${value?.prune?.versioned ? ' later' : ''}` : 'free no space';
  const worthwhile = removed.length > 0 || bytesFreed > 0;
  const head = [
    strong(
      worthwhile
        ? `Remove ${counted(removed.length, 'snapshot')}, keep ${kept.length} and ${freeing}?`
        : 'There is nothing to remove.',
    ),
    dim(`Keeping ${keepInWords(keep)}, and whatever is pinned.`),
    ...warningLines(warnings, width).slice(0, 3),
    ...warningLines(notes, width).slice(0, 4),
    '',
  ];
  const list = useList(rows, height - head.length);
  const start = (): void => {
    const task = tasks.start(`Rotating ${name}`, async (options) => {
      // The snapshots on screen are the ones that go, even if the policy would by now choose more.
      const input = { snapshots: removed.map(({ id }) => id), prune: true };
      const result = await place.changing(place.logged('rotate', () => place.run('forget', input, options)));
      const { prune, pruneSkipped } = result;
      const space = prune
        ? pruneSummary(prune)
        : [withOwnCommand(`The space is not freed yet. ${pruneSkipped?.message} ${pruneSkipped?.hint}`)];
      return { lines: [`Removed ${counted(result.removed.length, 'snapshot')}.`, ...space], trouble: !prune };
    });
    replace(<TaskScreen task={task} />);
  };
  const shared = new Set(rows.map((one) => one.host)).size > 1;
  const body = list.lines(width, ({ time, host: taker, reasons }) => [
    reasons ? good('keep    ') : bad('remove  '),
    `${toMinute(time)}  ${relative(time).padEnd(16)}`,
    shared ? `${taker}  ` : '',
    dim(reasons?.join(', ') ?? 'no rule keeps it'),
  ]);
  return (
    <Frame
      title={`Rotate ${name}`}
      corner={dim('preview')}
      loading={loading}
      lines={loading ? [dim('Working out what could go…')] : error ? errorLines(error, width) : [...head, ...body]}
      keys={[
        worthwhile && { keys: ['y'], hint: 'yes, remove', help: 'Remove these snapshots for good', run: start },
        worthwhile && { keys: ['n', 'enter'], shown: 'n/Enter', hint: 'no', help: 'Change nothing', run: back },
        { keys: ['o'], hint: 'other rules', help: 'Try other rules, for this once', run: onChange },
        ...list.bindings,
      ]}
    />
  );
}

/** Shows what rotation would remove and why the rest stays, then asks. */
export function Rotate({
  place,
  name,
  host,
  keep: configured,
}: {
  place: Place;
  name: string;
  /** The job's host. Other hosts' snapshots are left to their own jobs. */
  host?: string | undefined;
  keep: Keep | undefined;
}): ReactNode {
  const [keep, setKeep] = useState(configured);
  if (keep) return <Plan place={place} name={name} host={host} keep={keep} onChange={() => setKeep(undefined)} />;
  const rules = configured
    ? [{ label: "The job's rules", note: keepInWords(configured), keep: configured }, ...KEEPS]
    : KEEPS;
  return (
    <AskChoice
      title={`Rotate ${name}`}
      question="How much history should be kept?"
      detail="You will see what would go before anything does."
      choices={rules
        .filter((rule) => rule.keep)
        .map(({ label, note, keep: rule }) => ({
          label,
          note,
          choose: () => setKeep(withMinAgeOf(configured, rule!)),
        }))}
    />
  );
}
