// Measures `holdfast serve`: how quickly it answers during a backup, and its memory during a slow download.
// Usage: node bench/api.mjs TREE [DOWNLOAD_MIB]
import { spawn } from 'node:child_process';
import { createCipheriv, createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { Agent, request } from 'node:http';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { PROGRAM } from './lib/contenders.mjs';
import { MiB, printTable } from './lib/measure.mjs';

const CLIENTS = 20;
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

function writeLargeFile(path, mebibytes) {
  const noise = createCipheriv('aes-256-ctr', Buffer.alloc(32), Buffer.alloc(16));
  const hash = createHash('sha256');
  for (let written = 0; written < mebibytes; written++) {
    const piece = noise.update(Buffer.alloc(MiB));
    hash.update(piece);
    appendFileSync(path, piece);
  }
  return hash.digest('hex');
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

async function memoryDuringDownload(server, path, mebibytes) {
  const expected = writeLargeFile(path, mebibytes);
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

export async function run({ tree, scratch, downloadMebibytes = 2048 }) {
  mkdirSync(scratch, { recursive: true });
  const folder = mkdtempSync(join(resolve(scratch), 'api-'));
  const sources = { small: join(folder, 'holdfast.toml'), tree: resolve(tree), large: join(folder, 'large.bin') };
  const jobs = Object.entries(sources).map(([name, path]) => `[jobs.${name}]\nsources = [${JSON.stringify(path)}]\n`);
  writeFileSync(sources.small, jobs.join(''));
  let server;
  try {
    server = await startServer(folder);
    const latency = await latencyDuringBackup(server);
    const memory = await memoryDuringDownload(server, sources.large, downloadMebibytes);
    const { requests, errors, p50, p99, max, backupSeconds } = latency;
    const during = `${CLIENTS} clients, ${requests} requests during a backup of ${backupSeconds.toFixed(1)} s`;
    const download = `${downloadMebibytes} MiB to a client that stalls, then takes ${SLOW_MIB_PER_SECOND} MiB/s`;
    printTable(
      ['HTTP API', 'Measured', 'Target'],
      [
        [`${during}: p50 / p99 / max`, `${[p50, p99, max].map(Math.round).join(' / ')} ms`, 'p99 under 100 ms'],
        ['Errors among them', String(errors), '0'],
        [`${download}: the server's peak`, `${Math.round(memory.serverMegabytes)} MB`, 'under 300 MB'],
        ["The same, plus its background process's peak", `${Math.round(memory.totalMegabytes)} MB`, ''],
      ],
    );
    return { ...latency, ...memory };
  } finally {
    await server?.stop();
    rmSync(folder, { recursive: true, force: true });
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [tree, mebibytes] = process.argv.slice(2);
  if (tree) await run({ tree, scratch: tmpdir(), downloadMebibytes: mebibytes && Number(mebibytes) });
  else {
    console.error('Usage: node bench/api.mjs TREE [DOWNLOAD_MIB]');
    process.exitCode = 2;
  }
}
