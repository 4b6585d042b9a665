// `node bench/outage.mjs [--mebibytes 40] [--at 0.3] [--resets] [s3|sftp|rclone]…` backs up over a line of 1 Mbit/s with a
// round trip of 300 ms, which goes down for 10 s once that share of the bytes has passed. It takes 6 minutes for each kind.
// In the outage nothing gets through; with --resets every connection is lost too, as when a router restarts.
import { execFile, spawn, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { parseArgs, promisify } from 'node:util';
import { badLineTo } from './lib/bad-line.mjs';
import { PROGRAM } from './lib/contenders.mjs';
import { randomFile } from './lib/data.mjs';
import { MiB, mebibytes, printTable, remove } from './lib/measure.mjs';

const LINE = { bytesPerSecond: 125_000, roundTripMs: 300 };
const MOST_WASTE = 0.1;
const { env } = process;

/** Each gives its server's port, and the settings that reach it by way of another. */
const KINDS = {
  s3: {
    rig: 'ceph-s3',
    serve: () => ({
      port: new URL(env.HOLDFAST_TEST_S3_ENDPOINT).port,
      by: (port) => ({
        env: {
          HOLDFAST_REPO: `s3://${env.HOLDFAST_TEST_S3_BUCKET}/outage`,
          AWS_ENDPOINT_URL: `http://127.0.0.1:${port}`,
          AWS_ACCESS_KEY_ID: env.HOLDFAST_TEST_S3_ACCESS_KEY,
          AWS_SECRET_ACCESS_KEY: env.HOLDFAST_TEST_S3_SECRET_KEY,
        },
      }),
    }),
  },
  sftp: {
    rig: 'sftp',
    serve(scratch) {
      const { port, username, pathname } = new URL(env.HOLDFAST_TEST_SFTP_URL);
      const [keys, known] = [env.HOLDFAST_TEST_SFTP_KEYS, join(scratch, 'known_hosts')];
      const by = (port) => {
        writeFileSync(known, `[127.0.0.1]:${port} ${readFileSync(join(keys, 'host-ed25519.pub'))}`);
        return {
          env: { HOLDFAST_REPO: `sftp://${username}@127.0.0.1:${port}${pathname}/outage` },
          flags: ['--ssh-key', join(keys, 'writer'), '--ssh-known-hosts', known],
        };
      };
      return { port, by };
    },
  },
  // The line lies between rclone and a WebDAV server, as it does between rclone and a cloud.
  rclone: {
    async serve(scratch) {
      const folder = join(scratch, 'served');
      mkdirSync(folder);
      const server = spawn('rclone', ['serve', 'webdav', '--config', '', '--addr', '127.0.0.1:0', folder]);
      process.on('exit', () => server.kill());
      const by = (port) => ({
        env: {
          HOLDFAST_REPO: 'rclone:line:outage',
          RCLONE_CONFIG_LINE_TYPE: 'webdav',
          RCLONE_CONFIG_LINE_URL: `http://127.0.0.1:${port}`,
        },
      });
      for await (const line of createInterface(server.stderr)) {
        const port = /127\.0\.0\.1:([1-9]\d*)/.exec(line)?.[1];
        if (port) return { port, by };
      }
      throw new Error('rclone did not start.');
    },
  },
};

async function measure(kind, size, share, resets) {
  const scratch = mkdtempSync(join(tmpdir(), 'holdfast-outage-'));
  process.on('exit', () => remove(scratch));
  const server = await KINDS[kind].serve(scratch);
  const line = await badLineTo(Number(server.port), LINE);
  const own = { PATH: env.PATH, HOME: scratch, HOLDFAST_HOME: join(scratch, 'home'), HOLDFAST_PASSWORD: 'benchmark' };
  const holdfast = ({ port }, ...args) => {
    const { env, flags = [] } = server.by(port);
    const all = { ...own, ...env, AWS_EC2_METADATA_DISABLED: 'true' };
    return promisify(execFile)(process.execPath, [PROGRAM, ...args, ...flags], { env: all });
  };
  const [source, bytes] = [randomFile(scratch, size), size * MiB];
  await holdfast(server, 'init');
  const outage = { afterBytes: bytes * share, milliseconds: 10_000, resets };
  const { seconds, uploaded, connections } = await line.during(outage, () => holdfast(line, 'backup', source));
  await holdfast(server, 'check', '--read-data');
  // The protocol's own bytes count as waste too.
  const waste = uploaded / bytes - 1;
  const target = `under ${MOST_WASTE * 100}%${waste < MOST_WASTE ? '' : ', missed'}`;
  printTable(
    [
      `${size} MiB, ${resets ? 'connections reset' : 'line silent'} for 10 s`,
      'Time',
      'Connections',
      'Sent',
      'Wasted',
      'Target',
    ],
    [[kind, `${seconds.toFixed(0)} s`, connections, mebibytes(uploaded), `${(waste * 100).toFixed(1)}%`, target]],
  );
  return waste < MOST_WASTE;
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    mebibytes: { type: 'string', default: '40' },
    at: { type: 'string', default: '0.3' },
    resets: { type: 'boolean', default: false },
    within: { type: 'string' },
  },
});
const [size, share] = [Number(values.mebibytes), Number(values.at)];
const kinds = positionals.length > 0 ? positionals : Object.keys(KINDS);
if (
  !kinds.every((kind) => Object.hasOwn(KINDS, kind)) ||
  !Number.isInteger(size) ||
  !(size > 0 && share > 0 && share < 1)
) {
  console.error('Usage: node bench/outage.mjs [--mebibytes 40] [--at 0.3] [--resets] [s3|sftp|rclone]…');
  process.exit(2);
}
if (values.within) process.exit((await measure(values.within, size, share, values.resets)) ? 0 : 1);
for (const kind of kinds) {
  const { rig } = KINDS[kind];
  const again = [process.execPath, ...process.argv.slice(1), '--within', kind];
  const [command, ...args] = rig ? [fileURLToPath(new URL(`../.ci/rigs/${rig}`, import.meta.url)), ...again] : again;
  if (spawnSync(command, args, { stdio: 'inherit' }).status !== 0) process.exitCode = 1;
}
