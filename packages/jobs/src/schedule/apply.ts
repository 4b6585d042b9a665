import { spawnSync } from 'node:child_process';
import { copyFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { errnoOf, HoldfastError, handOver, makePrivateFolder, reasonOf } from '@holdfast/system';
import { editedCrontab } from './crontab.js';
import type { ScheduleStep } from './system-scheduler.js';

const TIMEOUT_MILLISECONDS = 60_000;

/** Why a command failed, if it did. */
function attempt([program, ...words]: string[], env: NodeJS.ProcessEnv, input?: Buffer): string | undefined {
  const options = { env, input, encoding: 'utf8', timeout: TIMEOUT_MILLISECONDS, windowsHide: true } as const;
  const { status, stderr, error } = spawnSync(program!, words, options);
  if (status === 0) return undefined;
  if (errnoOf(error) === 'ENOENT') return `This machine has no \`${program}\` command.`;
  return `\`${[program, ...words].join(' ')}\` failed: ${stderr?.trim() || (error ? reasonOf(error) : `status ${status}`)}`;
}

/** Takes the steps in order. Returns what went wrong in those that may fail. */
export function applySteps(steps: readonly ScheduleStep[], env: NodeJS.ProcessEnv): string[] {
  const tolerated: string[] = [];
  for (const step of steps) {
    let failure: string | undefined;
    if (step.action === 'write') {
      makePrivateFolder(dirname(step.path));
      const mark = step.encoding === 'utf16le' ? '\uFEFF' : '';
      writeFileSync(step.path, mark + step.content, { encoding: step.encoding, mode: 0o644 });
      handOver(step.path);
    } else if (step.action === 'copy') {
      // A run may be using the copy that is there.
      makePrivateFolder(dirname(step.path));
      copyFileSync(step.from, `${step.path}.new`);
      handOver(`${step.path}.new`);
      renameSync(`${step.path}.new`, step.path);
    } else if (step.action === 'delete') rmSync(step.path, { force: true });
    else if (step.action === 'run') failure = attempt(step.command, env);
    else failure = attempt(['crontab', '-'], env, editedCrontab(env, step.drop, step.add));

    if (!failure) continue;
    if (step.action === 'run' && step.mayFail) tolerated.push(failure);
    else {
      const hint =
        'The schedule is not in place. Mend that, choose another with --scheduler, or leave it to `holdfast serve`.';
      throw new HoldfastError('failed', failure, hint);
    }
  }
  return tolerated;
}
