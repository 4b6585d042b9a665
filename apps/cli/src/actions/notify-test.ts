import { type NotifyTest, testNotification } from '@holdfast/jobs';
import { Exit } from '../exit-codes.js';
import { withOwnCommand } from '../output/own-command.js';
import type { GlobalFlags, Session } from '../session.js';
import { chosenJobs } from './run.js';

export async function notifyTestAction(
  session: Session,
  names: string[],
  flags: GlobalFlags & { success?: boolean },
): Promise<number> {
  const access = await session.access();
  const tests: NotifyTest[] = [];
  for (const job of chosenJobs(access, names, flags.name)) {
    session.signal.throwIfAborted();
    tests.push(await testNotification(access, job, flags.success ? 'success' : 'failure'));
  }
  const isMonitor = ({ via, problem }: NotifyTest): boolean =>
    !problem && ['healthchecks', 'uptime-kuma'].includes(via);
  await session.out.result(tests, () => [
    ...tests.map(({ job, via, event, problem }) => `${job}: ${problem ?? `Sent a test ${event} (${via}).`}`),
    ...(!flags.success && tests.some(isMonitor)
      ? [withOwnCommand('The monitor stays down until the next good backup, or `holdfast notify-test --success`.')]
      : []),
  ]);
  return tests.some(({ problem }) => problem) ? Exit.failed : Exit.done;
}
