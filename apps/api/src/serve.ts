import { statSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { resolve } from 'node:path';
import { type Access, type RunEvent, startScheduler } from '@holdfast/jobs';
import type { FileInUse } from '@holdfast/repository';
import { HoldfastError } from '@holdfast/system';
import type { FastifyBaseLogger } from 'fastify';
import { type AppOptions, createApp } from './app.js';
import { type ListenOptions, toListener } from './security/listener.js';
import { loadTokens, type TokenFiles } from './security/tokens.js';
import { Services } from './services.js';

export interface ServeOptions extends ListenOptions, TokenFiles, Pick<AppOptions, 'log' | 'logLevel'> {
  /** The only folder that restores may write beneath. Without it they are refused. */
  restoreRoot?: string;
  /** False leaves the jobs' schedules to something else. */
  scheduler?: boolean;
}

export interface Server extends AsyncDisposable {
  url: string;
  /** Null when the token came from the environment. */
  tokenFile: string | null;
}

function checkRestoreRoot(root: string | undefined): string | undefined {
  if (root === undefined) return undefined;
  if (root !== '' && statSync(root, { throwIfNoEntry: false })?.isDirectory()) return resolve(root);
  throw new HoldfastError('usage', `The restore root "${root}" is not a folder.`, 'Create it, or name another.');
}

function ownSecrets({ tokenFile, readTokenFile, tlsKey, tlsCert }: ServeOptions): FileInUse[] {
  const named = (role: FileInUse['role'], ...paths: (string | undefined)[]): FileInUse[] =>
    paths.flatMap((path) => (path ? [{ path, role }] : []));
  return [...named('token', tokenFile, readTokenFile), ...named('key', tlsKey, tlsCert)];
}

function logRun(log: FastifyBaseLogger, event: RunEvent): void {
  const { id, kind, job, origin, status, error } = event.run;
  if (event.type === 'warning') log.warn({ run: id, path: event.warning.path }, event.warning.message);
  else if (event.type !== 'progress')
    log[status === 'failed' ? 'error' : 'info'](
      { run: id, kind, job, origin, status, error: error ?? undefined },
      `run ${event.type}`,
    );
}

/** Starts the API and the scheduler. Disposing of the server cancels its runs and waits for them. */
export async function serve(given: Access, options: ServeOptions): Promise<Server> {
  const { host, port, exposed, tls } = toListener(options);
  const restoreRoot = checkRestoreRoot(options.restoreRoot);
  let notice = given.onNotice;
  const filesInUse = [...(given.filesInUse ?? []), ...ownSecrets(options)];
  const access: Access = { ...given, filesInUse, signal: undefined, onNotice: (message) => notice?.(message) };
  const services = new Services(access, restoreRoot);
  try {
    const notices: string[] = [];
    const tokens = loadTokens({ ...access, onNotice: (message) => notices.push(message) }, options, exposed);
    const api = createApp(services, { ...options, tokens, tls });
    const { log } = api;
    notice = (message) => log.warn(message);
    for (const message of notices) log.info(message);
    const { runs } = services;
    runs.listen((event) => logRun(log, event));
    await api.ready();
    await api.listen({ host, port }).catch(async ({ code, message }: NodeJS.ErrnoException) => {
      await api.close();
      const why = code === 'EADDRINUSE' ? 'the port is in use' : message;
      throw new HoldfastError('failed', `Cannot listen on ${host}:${port}: ${why}.`, 'Choose another with --listen.');
    });
    const scheduler =
      options.scheduler === false
        ? undefined
        : startScheduler(access, {
            run: (job) => runs.ended(runs.submit('job', { estimate: true }, { job, origin: 'schedule' }).id),
            onError: ({ code, message }, job) => log.error({ code, job: job?.name }, message),
          });
    const bound = (api.server.address() as AddressInfo).port;
    return {
      url: `${tls ? 'https' : 'http'}://${host.includes(':') ? `[${host}]` : host}:${bound}`,
      tokenFile: tokens.file,
      async [Symbol.asyncDispose]() {
        log.info('stopping');
        // Runs end first, so that whoever is following one hears how it ended.
        await Promise.all([scheduler?.stop(), runs.stop()]);
        await new Promise(setImmediate);
        await api.close();
        await services[Symbol.asyncDispose]();
      },
    };
  } catch (error) {
    await services[Symbol.asyncDispose]();
    throw error;
  }
}
