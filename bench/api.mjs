// Measures `holdfast serve`: how quickly it answers during a backup, and its memory during a slow download.
import { spawn } from 'node:child_process';
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { PROGRAM } from './lib/contenders.mjs';
import { randomFile } from './lib/data.mjs';
import { exec, MiB, printTable } from './lib/measure.mjs';

const CLIENTS = 20;
const DOWNLOAD_MIB = 2048;
const SLOW_MIB_PER_SECOND = 50;
const STALL_MILLISECONDS = 3000;
const LONGEST_MILLISECONDS = 900_000;

async function startServer(folder) {
  const token = randomBytes(24).toString('hex');
  const env = {
    ...process.env,
    HOLDFAST_HOME: join(folder, 'home'),
    HOLDFAST_PASSWORD: 'bench',
    HOLDFAST_TOKEN: token,
  };
  const where = ['--config', join(folder, 'holdfast.toml'), '--repo', join(folder, 'repo'), '--listen', '127.0.0.1:0'];
  const options = { env, stdio: ['ignore', 'pipe', 'inherit'], timeout: LONGEST_MILLISECONDS };
  const child = spawn(process.execPath, [PROGRAM, 'serve', '--json', '--quiet', ...where], options);
  const ended = once(child, 'exit');
  const [line] = await Promise.race([once(createInterface(child.stdout), 'line'), ended]);
  const { url } = Object(JSON.parse(line));
  if (!url) throw new Error(`The server did not start: ${line}`);
  const agent = new Agent({ keepAlive: true });
  const send = (path, method = 'GET') =>
    new Promise((accept, refuse) => {
      request(url + path, { method, agent, headers: { authorization: `Bearer ${token}` } }, accept)
        .on('error', refuse)
        .end();
    });
  return {
    pid: child.pid,
    send,
    async runJob(name) {
      const { id } = await json(await send(`/v1/jobs/${name}/run`, 'POST'));
      await once((await send(`/v1/runs/${id}/events`)).resume(), 'end');
      const run = await json(await send(`/v1/runs/${id}`));
      if (!run.result) throw new Error(`The job ${name} failed: ${run.error?.message}`);
      return run.result;
    },
    async stop() {
      agent.destroy();
      child.kill();
      await ended;
    },
  };
}

/** Each client asks again as soon as it has its answer. */
async function latencyDuringBackup(server) {
  await server.runJob('small');
  await json(await server.send('/v1/snapshots'));
  const times = [];
  let errors = 0;
  let running = true;
  const clients = Array.from({ length: CLIENTS }, async (_, turn) => {
    while (running) {
      const started = performance.now();
      const page = await server
        .send(turn++ % 2 ? '/v1/runs' : '/v1/snapshots')
        .then(json)
        .catch(() => ({}));
      if (!page.items?.length) errors++;
      times.push(performance.now() - started);
    }
  });
  const backup = await server.runJob('tree').finally(() => {
    running = false;
  });
  await Promise.all(clients);
  times.sort((a, b) => a - b);
  const at = (share) => times[Math.ceil(times.length * share) - 1];
  return { requests: times.length, errors, p50: at(0.5), p99: at(0.99), max: at(1), backupSeconds: backup.seconds };
}

/** The peak resident size of a process and then of each of its children, in MB. Only Linux tells. */
function peakMegabytes(pid) {
  if (!existsSync(`/proc/${pid}/status`)) return [Number.NaN];
  const own = (Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'latin1'))[1]) * 1024) / 1e6;
  const parentOf = (other) => {
    try {
      return Number(/PPid:\s*(\d+)/.exec(readFileSync(`/proc/${other}/status`, 'latin1'))[1]);
    } catch {
      return undefined;
    }
  };
  const children = readdirSync('/proc').filter((other) => /^\d+$/.test(other) && parentOf(other) === pid);
  return [own, ...children.flatMap((child) => peakMegabytes(Number(child)))];
}

async function memoryDuringDownload(server, path) {
  const [expected] = exec(['sha256sum', path]).split(' ');
  const { snapshot } = await server.runJob('large');
  const response = await server.send(`/v1/snapshots/${snapshot}/content?path=${encodeURIComponent(path)}`);
  // A server without back-pressure would read the whole file into memory meanwhile.
  await sleep(STALL_MILLISECONDS);
  const hash = createHash('sha256');
  const started = performance.now();
  let received = 0;
  for await (const piece of response) {
    hash.update(piece);
    received += piece.length;
    const early = (received / MiB / SLOW_MIB_PER_SECOND) * 1000 - (performance.now() - started);
    if (early > 5) await sleep(early);
  }
  if (hash.digest('hex') !== expected) throw new Error('The download differs from the file.');
  const peaks = peakMegabytes(server.pid);
  return { serverMegabytes: peaks[0], totalMegabytes: peaks.reduce((sum, peak) => sum + peak) };
}

export async function run({ tree, data, scratch }) {
  const sources = { small: join(scratch, 'holdfast.toml'), tree, large: randomFile(data, DOWNLOAD_MIB) };
  const jobs = Object.entries(sources).map(([name, path]) => `[jobs.${name}]\nsources = [${JSON.stringify(path)}]\n`);
  writeFileSync(sources.small, jobs.join(''));
  const server = await startServer(scratch);
  try {
    const latency = await latencyDuringBackup(server);
    const memory = await memoryDuringDownload(server, sources.large);
    const { requests, errors, p50, p99, max, backupSeconds } = latency;
    const during = `${CLIENTS} clients, ${requests} requests during a backup of ${backupSeconds.toFixed(1)} s`;
    const download = `${DOWNLOAD_MIB} MiB to a client that stalls, then takes ${SLOW_MIB_PER_SECOND} MiB/s`;
    printTable(
      ['HTTP API', 'Measured', 'Target'],
      [
        [`${during}: p50 / p99 / max`, `${[p50, p99, max].map(Math.round).join(' / ')} ms`, 'p99 under 100 ms'],
        ['Errors among them', String(errors), '0'],
        [`${download}: the server's peak`, `${Math.round(memory.serverMegabytes)} MB`, 'under 300 MB'],
        ["The same, plus its background process's peak", `${Math.round(memory.totalMegabytes)} MB`, ''],
      ],
    );
  } finally {
    await server.stop();
  }
}
