import { type Run, RunHistory, type RunStatus } from '@holdfast/jobs';
import { type ReactNode, useState } from 'react';
import { formatDuration, formatTime, toMinute } from '../../output/text.js';
import { useStore } from '../state/store.js';
import { useWorkspace } from '../state/workspace.js';
import { Page } from '../ui/dialogs.js';
import { Frame } from '../ui/frame.js';
import { accent, bad, dim, fit, good, type Line, warn } from '../ui/line.js';
import { useList } from '../ui/list.js';
import { useSurface } from '../ui/surface.js';
import { useLoad } from '../ui/use-load.js';
import { errorLines, homely, warningLines, wrapped } from '../ui/words.js';
import { runInWords } from './run-words.js';

const PAGE = 200;

const TONES: Record<RunStatus, (text: string) => Line> = {
  queued: accent,
  running: accent,
  succeeded: good,
  warnings: warn,
  failed: bad,
  cancelled: warn,
  interrupted: bad,
};

function details(run: Run, width: number): Line[] {
  const { startedAt, finishedAt, repository, error } = run;
  const { lines, warnings } = runInWords(run);
  const took = startedAt && finishedAt && formatDuration((Date.parse(finishedAt) - Date.parse(startedAt)) / 1000);
  const facts: [string, Line | null][] = [
    ['Status', TONES[run.status](run.status)],
    ['Job', run.job],
    ['Started', startedAt && `${formatTime(startedAt)} (${run.origin})`],
    ['Took', took],
    ['Destination', repository && homely(repository)],
  ];
  return [
    ...facts.flatMap(([label, value]) => (value ? [[dim(label.padEnd(13)), value]] : [])),
    '',
    ...lines.flatMap((line) => wrapped(line, width)),
    ...(error ? errorLines(error, width) : []),
    ...warningLines(warnings, width),
  ];
}

/** Every run on this machine, the newest first. */
export function Log(): ReactNode {
  const { width, height, open } = useSurface();
  const { access, tick, tasks } = useWorkspace();
  const { finished } = useStore(tasks);
  // Where each page that has been passed began.
  const [pages, setPages] = useState<number[]>([]);
  const before = pages.at(-1);
  const { value, error, loading } = useLoad(() => {
    using history = new RunHistory(access);
    return history.list({ limit: PAGE, before });
  }, [before, tick, finished]);
  const { runs = [], next = null } = value ?? {};
  const list = useList(runs, height - 1, runs.at(-1)?.id);
  const { current } = list;
  const jobWidth = width > 100 ? 24 : 12;
  const rows = list.lines(width, (run) => [
    `${toMinute(run.startedAt ?? run.queuedAt)}  ${run.kind.padEnd(9)}`,
    fit(run.job ?? '', jobWidth),
    TONES[run.status](` ${run.status.padEnd(12)}`),
    dim(run.error?.message ?? runInWords(run).brief),
  ]);
  const heading = dim(
    `  ${'Started'.padEnd(18)}${'What'.padEnd(9)}${'Job'.padEnd(jobWidth)} ${'Status'.padEnd(12)}Result`,
  );
  return (
    <Frame
      title="Run log"
      loading={loading && !value}
      lines={
        error
          ? errorLines(error, width)
          : current
            ? [heading, ...rows]
            : [dim(loading ? '' : 'Nothing has run on this machine yet.')]
      }
      keys={[
        current && {
          keys: ['enter'],
          hint: 'details',
          help: 'See the result, the warnings and any error',
          run: () =>
            open(<Page title={`Run ${current.id}: ${current.kind}`} lines={(room) => details(current, room)} />),
        },
        next !== null && { keys: ['['], hint: 'older', help: 'List older runs', run: () => setPages([...pages, next]) },
        pages.length > 0 && {
          keys: [']'],
          hint: 'newer',
          help: 'List newer runs',
          run: () => setPages(pages.slice(0, -1)),
        },
        ...list.bindings,
      ]}
    />
  );
}
