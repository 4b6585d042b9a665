import type { ReactNode } from 'react';
import { counted } from '../../output/text.js';
import { useStore } from '../state/store.js';
import type { Task } from '../state/tasks.js';
import { useWorkspace } from '../state/workspace.js';
import { progressBar } from '../ui/chart.js';
import { Frame } from '../ui/frame.js';
import { bad, dim, good, type Line, tail, warn } from '../ui/line.js';
import { useScroll } from '../ui/list.js';
import { useSurface } from '../ui/surface.js';
import { errorLines, homely, warningLines, wrapped } from '../ui/words.js';

/** A task's end in a few words. */
export function verdict({ outcome, title, warningCount }: Task, width: number): Line[] {
  const { lines: [headline] = [], error, trouble } = outcome ?? {};
  if (error?.code === 'interrupted') return [warn(`${title} was cancelled.`)];
  if (error) return [bad(`✗ ${title} failed.`)];
  return trouble || warningCount > 0 ? wrapped(`! ${headline}`, width, warn) : wrapped(`✓ ${headline}`, width, good);
}

function body(task: Task, width: number): Line[] {
  const { outcome, progress, status, stopper } = task;
  if (outcome) {
    const { error, lines } = outcome;
    const details = (error ? lines : lines.slice(1)).flatMap((line) => wrapped(line, width));
    return [...verdict(task, width), ...details, ...(error ? errorLines(error, width) : [])];
  }
  const { bytes = 0, totalBytes, files = 0, totalFiles, path = '' } = progress;
  const share = totalBytes ? bytes / totalBytes : totalFiles ? files / totalFiles : undefined;
  return [
    stopper.signal.aborted ? warn('Cancelling…') : status,
    share === undefined ? '' : progressBar(share, width),
    dim(tail(homely(path), width)),
  ];
}

/** Live progress and warnings, then the result. */
export function TaskScreen({ task }: { task: Task }): ReactNode {
  const { width, height, back } = useSurface();
  const tasks = useStore(useWorkspace().tasks);
  const { warnings, warningCount, outcome } = task;
  const unlisted = warningCount - warnings.length;
  const scroll = useScroll(
    [
      '',
      ...body(task, width),
      '',
      ...(warningCount > 0
        ? [`${counted(warningCount, 'warning')}${unlisted ? ', of which the first are' : ''}:`]
        : []),
      ...warningLines(outcome ? warnings : warnings.slice(-Math.max(1, height - 7)), width),
    ],
    height,
  );
  return (
    <Frame
      title={task.title}
      lines={scroll.lines}
      status={scroll.place}
      keys={[
        outcome
          ? { keys: ['enter'], hint: 'done', help: 'Close the result', run: back }
          : { keys: ['c'], hint: 'cancel', help: 'Stop it', run: () => tasks.cancel(task) },
        !outcome && { keys: ['escape', 'q'], hint: 'leave it running', help: 'Go back while it runs', run: back },
        ...scroll.bindings,
      ]}
    />
  );
}
