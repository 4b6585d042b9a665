import { isAbsolute } from 'node:path';
import { installSchedules, type JobSetup, setUpJob } from '@holdfast/jobs';
import { displayLocation } from '@holdfast/repository';
import { type ErrorReport, toHoldfastError } from '@holdfast/system';
import { type ReactNode, useState } from 'react';
import { withOwnCommand } from '../../output/own-command.js';
import { ownProgram } from '../../own-program.js';
import { TaskScreen } from '../screens/task.js';
import { backUpJob } from '../state/back-up.js';
import { useWorkspace } from '../state/workspace.js';
import { AskChoice, type Question } from '../ui/ask.js';
import { keepInWords, scheduleInWords } from '../ui/choices.js';
import { dim } from '../ui/line.js';
import { useSurface } from '../ui/surface.js';
import { errorLines, homely } from '../ui/words.js';
import type { Homeward } from './home.js';
import { saveRecoverySheet } from './recovery-sheet.js';

const FOLDERS_NAMED = 3;
const PARITY = 5;
/** Where the three systems keep caches and trash. */
const CLUTTER = [
  '.cache/',
  '**/Library/Caches/',
  '**/AppData/Local/Temp/',
  '**/.local/share/Trash/',
  '.Trash/',
  '.Trash-*/',
  '.Trashes/',
  '[$]RECYCLE.BIN/',
];

/** The last step, and the first that writes anything. The system's scheduler is touched only if that is chosen here. */
export function Review({
  setup,
  home,
  ...step
}: Omit<Question, 'question'> & Homeward & { setup: JobSetup }): ReactNode {
  const { width, restart } = useSurface();
  const workspace = useWorkspace();
  const [saving, setSaving] = useState(false);
  const [tidy, setTidy] = useState(false);
  const [parity, setParity] = useState(false);
  const [problem, setProblem] = useState<ErrorReport>();

  const install = async (job: string): Promise<string[]> => {
    try {
      const { scheduler, warnings } = await installSchedules(workspace.access, { program: ownProgram(), jobs: [job] });
      return [`The schedule was installed with ${scheduler}.`, ...warnings];
    } catch (thrown) {
      workspace.say('The schedule could not be installed. Run `holdfast schedule install`.');
      const { message, hint } = toHoldfastError(thrown);
      return [`The schedule could not be installed, so this job will not run by itself. ${message} ${hint}`];
    }
  };
  const save = async (withSchedule: boolean): Promise<void> => {
    setSaving(true);
    try {
      const config = await setUpJob(workspace.access, {
        ...setup,
        schedule: withSchedule ? setup.schedule : undefined,
        ...(parity && { parity: PARITY }),
        ...(tidy && { excludes: CLUTTER, excludeCaches: true }),
      });
      const job = config.jobs.at(-1)!;
      workspace.configure(config);
      const notes = [`The settings are in ${homely(config.path!)}.`];
      if (withSchedule) notes.push(...(await install(job.name)).map(withOwnCommand));
      else notes.push('It will not run by itself: press b on the overview to back up again.');
      notes.push('', ...saveRecoverySheet(config.path!, job, setup.location));
      const task = backUpJob(workspace, workspace.place(job, setup.password), job, notes);
      restart(home(job.setName), <TaskScreen task={task} />);
    } catch (error) {
      setProblem(toHoldfastError(error).toJSON());
      setSaving(false);
    }
  };

  const { sources, location, keep, schedule } = setup;
  const others = sources.length - FOLDERS_NAMED;
  // A service keeps several copies of its own, and a drive does not.
  const onDrive = isAbsolute(location);
  const detail = [
    `Folders      ${sources.slice(0, FOLDERS_NAMED).map(homely).join(', ')}${others > 0 ? ` and ${others} more` : ''}`,
    `Destination  ${homely(displayLocation(location))}${parity ? `, with ${PARITY}% parity` : ''}`,
    `Leaves out   ${tidy ? 'caches and trash' : 'nothing'}`,
    `Keeps        ${keepInWords(keep)}`,
    `Runs         ${scheduleInWords(schedule)}`,
    `Password     ${schedule ? 'saved in a file that only you can read, for scheduled runs' : 'asked for each time'}`,
  ].join('\n');
  const clutter = {
    label: tidy ? 'Back up caches and trash too' : 'Leave out caches and trash',
    note: tidy ? '' : 'usual, and saves space',
    choose: () => setTidy(!tidy),
  };
  const protection = {
    label: parity ? 'Add no parity' : `Add ${PARITY}% parity`,
    note: parity ? '' : 'mends bad sectors on a single drive',
    choose: () => setParity(!parity),
  };
  const choices = schedule
    ? [
        {
          label: 'Install the schedule and back up now',
          note: "adds a task to the system's scheduler",
          choose: () => void save(true),
        },
        {
          label: 'Back up now, with no schedule',
          note: 'and do not save the password',
          choose: () => void save(false),
        },
      ]
    : [{ label: 'Save and back up now', choose: () => void save(false) }];
  return (
    <AskChoice
      {...step}
      onBack={saving ? () => {} : step.onBack}
      question="Ready to start?"
      detail={detail}
      choices={[...choices, clutter, ...(onDrive ? [protection] : [])]}
      loading={saving}
      footer={
        saving
          ? [dim('Preparing the destination…')]
          : problem
            ? [...errorLines(problem, width), dim('Esc goes back, to change an answer.')]
            : []
      }
    />
  );
}
