import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { type CliOptions, type CliSandbox, WarmSandbox } from '@holdfast/testkit';

export const TOKEN = 'full-token-for-the-tests';
export const READ_TOKEN = 'read-token-for-the-tests';

/** A sandbox with a restore root, and a job `docs` unless other jobs are given. */
export function prepare(jobs: string | null = '[jobs.docs]\nsources = ["source"]\nthreads = 1\n') {
  const box = new WarmSandbox();
  const restores = join(box.root, 'restores');
  const config = join(box.root, 'holdfast.toml');
  mkdirSync(restores);
  if (jobs !== null) {
    writeFileSync(config, jobs);
    box.env.HOLDFAST_CONFIG = config;
  }
  Object.assign(box.env, { HOLDFAST_TOKEN: TOKEN, HOLDFAST_READ_TOKEN: READ_TOKEN });
  return Object.assign(box, { restores, config });
}

export function parseEvents(text: string) {
  return [...text.matchAll(/^event: (\w+)\ndata: (.*)$/gm)].map(([, event, data]) => ({
    event,
    data: JSON.parse(data!),
  }));
}

/** Starts the built `holdfast serve` on a free port. */
export async function startServer(box: CliSandbox, args: string[] = [], options?: CliOptions) {
  const { child, done } = box.start(['serve', '--listen', '127.0.0.1:0', '--json', ...args], options);
  const line = await new Promise<string>((resolve, reject) => {
    createInterface(child.stdout!).once('line', resolve);
    void done.then(({ stderr }) => reject(new Error(stderr)));
  });
  const { url, tokenFile, signInUrl } = JSON.parse(line);
  if (!url) throw new Error(line);

  const send = (method: string, path: string, body?: unknown, headers: Record<string, string> = {}) =>
    fetch(url + path, {
      method,
      headers: { authorization: `Bearer ${TOKEN}`, 'content-type': 'application/json', ...headers },
      body: body === undefined || typeof body === 'string' ? body : JSON.stringify(body),
    });
  const json = async (method: string, path: string, body?: unknown) =>
    JSON.parse(await (await send(method, path, body)).text());
  const follow = async (id: number) => parseEvents(await (await send('GET', `/v1/runs/${id}/events`)).text());
  return {
    ...{ url, tokenFile, signInUrl, child, done, send, json, follow },
    get: (path: string) => json('GET', path),
    /** Starts long work, and gives its run once that has ended. */
    async run(path: string, body?: unknown) {
      const run = await json('POST', path, body);
      if (run.id === undefined) throw new Error(run.detail);
      return (await follow(run.id)).at(-1)!.data;
    },
    stop() {
      child.kill('SIGTERM');
      return done;
    },
  };
}
