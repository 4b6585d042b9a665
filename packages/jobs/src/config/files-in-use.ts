import { statSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import type { FileInUse } from '@holdfast/repository';
import { destinationFiles } from '@holdfast/repository';
import { attempt } from '@holdfast/system';
import type { Config, RepositorySettings } from './config.js';
import { copyTargets } from './config.js';
import { passwordFilesOf } from './dump-settings.js';

function isFile(path: string): boolean {
  return attempt(() => statSync(path).isFile()) ?? false;
}

/** The files that a command's words name, as in `gpg -d ~/password.gpg`. What it opens unasked cannot be known. */
function namedInCommand(command: string, env: NodeJS.ProcessEnv, folder: string): string[] {
  const escapes = process.platform === 'win32' ? /["']/g : /\\(.)|["']/g;
  return (command.match(/(?:"[^"]*"|'[^']*'|\\.|[^\s"'|&;<>()=`])+/g) ?? [])
    .map((word) =>
      word
        .replace(/^~(?=[\\/])/, () => env.HOME || homedir())
        .replace(/\$\{(\w+)\}|\$(\w+)|%(\w+)%/g, (text, a, b, c) => env[a ?? b ?? c] ?? text)
        .replace(escapes, (text) => text.slice(1)),
    )
    .map((word) => resolve(folder, word))
    .filter(isFile);
}

/** A password's file, or those that its command names. The command runs in `folder`. */
export function passwordFiles(
  { passwordFile, passwordCommand = '' }: RepositorySettings,
  env: NodeJS.ProcessEnv,
  folder = '.',
): FileInUse[] {
  const paths = passwordFile ? [passwordFile] : namedInCommand(passwordCommand, env, folder);
  return paths.map((path) => ({ path, role: 'password' }));
}

/** What any job needs, and not only the one at hand: the others are locked out as easily, and nobody is watching them. */
export function configuredFiles(config: Config, env: NodeJS.ProcessEnv, folder: string | undefined): FileInUse[] {
  const places = config.jobs.flatMap((job) => [
    job.repository,
    ...copyTargets(job).map((target) => ({ ...job.repository, passwordFile: undefined, ...target })),
  ]);
  return [
    ...(config.path ? [{ path: config.path, role: 'configuration' } as const] : []),
    ...[config.repository, ...places].flatMap((place) => [
      ...passwordFiles(place, env, folder),
      ...destinationFiles(place.location ?? env.HOLDFAST_REPO, { ...place, env }),
    ]),
    ...config.jobs.flatMap(({ dumps }) =>
      passwordFilesOf(dumps).map((path): FileInUse => ({ path, role: 'password' })),
    ),
    ...config.jobs.flatMap(({ webhook }): FileInUse[] =>
      webhook?.tokenFile ? [{ path: webhook.tokenFile, role: 'token' }] : [],
    ),
  ];
}
