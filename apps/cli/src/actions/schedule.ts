import {
  installSchedules,
  removeSchedules,
  type SchedulePlan,
  type ScheduleStep,
  type SystemSchedulerName,
} from '@holdfast/jobs';
import { Exit } from '../exit-codes.js';
import { withOwnCommand } from '../output/own-command.js';
import { ownProgram } from '../own-program.js';
import type { GlobalFlags, Session } from '../session.js';

interface ScheduleFlags extends GlobalFlags {
  scheduler?: SystemSchedulerName;
  cron?: string;
}

function stepLines(step: ScheduleStep): string[] {
  switch (step.action) {
    case 'write':
      return [`# Would write ${step.path}`, ...step.content.split('\n')];
    case 'copy':
      return [`# Would copy ${step.from} to ${step.path}`];
    case 'delete':
      return [`# Would delete ${step.path}`];
    case 'run':
      return [`# Would run: ${step.command.join(' ')}`];
    case 'crontab':
      return step.add.length > 0
        ? ['# Would put in your crontab:', ...step.add]
        : [`# Would take out of your crontab: ${step.drop.join(', ')}`];
  }
}

async function report({ out, flags }: Session, plan: SchedulePlan, verb: string): Promise<number> {
  const { scheduler, tasks, steps, notes, warnings } = plan;
  if (tasks.length === 0)
    await out.summary(plan, () => [`Nothing of this configuration is installed in ${scheduler}.`]);
  else if (flags.dryRun) await out.result(plan, () => steps.flatMap(stepLines));
  else
    await out.summary(plan, () => [
      ...tasks.map((task) => `${verb} ${task} (${scheduler}).`),
      ...notes.map(withOwnCommand),
    ]);
  for (const message of warnings) out.warning({ path: '', message });
  return warnings.length > 0 && !flags.dryRun ? Exit.warnings : Exit.done;
}

export async function installAction(
  session: Session,
  jobs: string[],
  { scheduler, cron, dryRun }: ScheduleFlags,
): Promise<number> {
  const plan = await installSchedules(await session.access(), { jobs, scheduler, cron, dryRun, program: ownProgram() });
  return report(session, plan, 'Installed');
}

export async function removeAction(
  session: Session,
  jobs: string[],
  { scheduler, dryRun }: ScheduleFlags,
): Promise<number> {
  return report(session, await removeSchedules(await session.access(), { jobs, scheduler, dryRun }), 'Removed');
}
