import type { ReactNode } from 'react';
import { checkSummary } from '../../output/check-summary.js';
import type { Place } from '../state/place.js';
import { useWorkspace } from '../state/workspace.js';
import { AskChoice } from '../ui/ask.js';
import { useSurface } from '../ui/surface.js';
import { TaskScreen } from './task.js';

const DEPTHS = [
  { label: 'Quick', note: 'that every piece of every snapshot is there', readData: undefined },
  { label: 'Sample', note: 'also reads and verifies a tenth of the data', readData: 10 },
  { label: 'Thorough', note: 'reads and verifies all of it', readData: 100 },
];

export function Check({ place }: { place: Place }): ReactNode {
  const { replace } = useSurface();
  const { tasks } = useWorkspace();
  const start = (readData: number | undefined): void => {
    const task = tasks.start('Checking', async (options) => {
      const result = await place.changing(place.logged('check', () => place.run('check', { readData }, options)));
      const lines = checkSummary(result);
      // The command's last line speaks of its flags when all is well, and is the verdict when it is not.
      return { lines: [result.ok ? 'No damage found.' : lines.at(-1)!, ...lines.slice(0, -1)], trouble: !result.ok };
    });
    replace(<TaskScreen task={task} />);
  };
  const choices = DEPTHS.map(({ readData, ...words }) => ({ ...words, choose: () => start(readData) }));
  return <AskChoice title="Check" question="How closely should the backup be checked?" choices={choices} />;
}
