import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { loadConfig, RunHistory } from '@holdfast/jobs';
import { listSnapshots } from '@holdfast/repository';
import { IN_MEMORY, PASSWORD, Sandbox, serveOnLoopback, writeTree } from '@holdfast/testkit';

/** A sandbox with one job, `docs`, that has these further settings. */
export async function jobSandbox(settings, clock) {
  const box = new Sandbox(IN_MEMORY);
  writeTree(box.source, { 'a.txt': 'one' });
  const path = join(box.root, 'holdfast.toml');
  writeFileSync(path, `repository = "repo"\n[jobs.docs]\nsources = "source"\nthreads = 1\n${settings}\n`);
  const config = await loadConfig({ path });
  const { folders, scryptCost } = box.options();
  const notices = [];
  const env = { PATH: process.env.PATH, HOLDFAST_PASSWORD: PASSWORD };
  const access = { config, folders, scryptCost, env, clock, onNotice: (notice) => notices.push(notice) };
  const runs = (query) => {
    using history = new RunHistory(access);
    return history.list(query).runs.reverse();
  };
  const snapshots = (extra) => box.open((repository) => listSnapshots(repository), extra);
  return { box, access, job: config.jobs[0], notices, runs, snapshots };
}

/** A web server that keeps what is posted to it, and answers with these statuses and then with 200. */
export async function webhookServer(...statuses) {
  const posts = [];
  const server = createServer(async (request, response) => {
    posts.push({ path: request.url, headers: request.headers, body: await text(request) });
    response.writeHead(statuses.shift() ?? 200).end();
  });
  return { posts, url: `http://127.0.0.1:${await serveOnLoopback(server)}` };
}
