import { execFile } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

export const QUESTION_MILLISECONDS = 10_000;

/** What a scheduler's own command says. With no status, it could not be run or did not end. */
export function ask([program, ...words]: string[], env: NodeJS.ProcessEnv): Promise<{ status?: number; said: string }> {
  const options = { env, timeout: QUESTION_MILLISECONDS, killSignal: 'SIGKILL', windowsHide: true } as const;
  return new Promise((resolve) => {
    execFile(program!, words, options, (error, said) => {
      const status = error ? error.code : 0;
      resolve({ status: typeof status === 'number' ? status : undefined, said: said.trim() });
    }).stdin?.end();
  });
}

export function readIfThere(path: string, encoding: BufferEncoding = 'utf8'): string | undefined {
  return existsSync(path) ? readFileSync(path, encoding) : undefined;
}

/** A task states its schedule in cron's words, which cannot be worked out again from every scheduler's own. */
export const scheduleMark = (schedule: string): string => `[cron: ${schedule.trim().split(/\s+/).join(' ')}]`;

export const markedSchedule = (text: string): string | undefined =>
  [...text.matchAll(/\[cron: ([\w*,/@ -]+)\]/g)].at(-1)?.[1];

export function unescapeXml(text: string): string {
  return text.replaceAll('&lt;', '<').replaceAll('&gt;', '>').replaceAll('&amp;', '&');
}
