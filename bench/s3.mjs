// The Linux tree to Ceph on loopback and back, beside restic. The server shares the same cores.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { holdfast, inTurn, restic } from './lib/contenders.mjs';
import { assertSame, atLeast, exec, mebibytes, printTable, Runs, remove } from './lib/measure.mjs';
import { slowLineTo } from './lib/slow-line.mjs';

const self = fileURLToPath(import.meta.url);
const { HOLDFAST_TEST_S3_ENDPOINT: endpoint, HOLDFAST_TEST_S3_BUCKET: bucket } = process.env;
const DELAY_MS = 50;

function besideRestic({ tree, scratch, runs }) {
  Object.assign(process.env, {
    AWS_ENDPOINT_URL: endpoint,
    AWS_ENDPOINT_URL_S3: endpoint,
    AWS_REGION: 'us-east-1',
    AWS_ACCESS_KEY_ID: process.env.HOLDFAST_TEST_S3_ACCESS_KEY,
    AWS_SECRET_ACCESS_KEY: process.env.HOLDFAST_TEST_S3_SECRET_KEY,
    AWS_SESSION_TOKEN: '',
  });
  const times = new Runs();
  for (let round = 0; round < runs; round++) {
    const ours = holdfast(join(scratch, `holdfast-${round}`), `s3://${bucket}/holdfast-${round}`);
    const group = inTurn(
      [ours, restic(join(scratch, `restic-${round}`), `s3:${endpoint}/${bucket}/restic-${round}`)],
      round,
    );
    for (const one of group) {
      one.init();
      times.add('Backup', one.name, one.backup(tree));
      remove(one.home ?? one.cache);
    }
    for (const one of group)
      times.add('Restore on a fresh machine', one.name, one.restore(join(scratch, 'out', `${one.name}-${round}`)));
  }
  assertSame(tree, join(scratch, 'out', 'holdfast-0', tree));
  const line = (row) => [
    row,
    times.cell(row, 'holdfast'),
    times.cell(row, 'restic'),
    ...atLeast(times.seconds(row, 'restic') / times.seconds(row, 'holdfast'), 1.5),
  ];
  printTable(['Linux tree, on Ceph', 'Holdfast', 'restic', 'Ratio', 'Target'], times.rows().map(line));
}

async function overSlowLine({ tree, scratch, runs }) {
  const line = await slowLineTo(endpoint);
  Object.assign(process.env, { AWS_ENDPOINT_URL: line.endpoint, AWS_ENDPOINT_URL_S3: line.endpoint });
  const tool = holdfast(join(scratch, 'slow'), `s3://${bucket}/holdfast-0`);
  tool.backup(tree);
  const times = new Runs();
  let last;
  for (let round = 0; round < runs; round++) {
    for (const delay of [0, DELAY_MS]) {
      last = line.during(delay, () => tool.backup(tree));
      times.add('Nothing changed', delay, last);
    }
  }
  const added = times.seconds('Nothing changed', DELAY_MS) - times.seconds('Nothing changed', 0);
  const file = join(tree, 'fs/ext4/acl.h');
  const one = line.during(DELAY_MS, () => tool.run('restore', 'latest', file, '--to', join(scratch, 'one')));
  exec(['cmp', file, join(scratch, 'one', 'acl.h')]);
  printTable(
    [`With ${DELAY_MS} ms added to each request`, 'Requests', 'Measured', 'Target'],
    [
      ['Nothing changed', last.requests, `${added.toFixed(2)} s longer`, 'under 2 s'],
      ['Restore of one small file', one.requests, `${mebibytes(one.downloaded)} downloaded`, 'under 5 MiB'],
    ],
  );
}

export function run(setting) {
  const rig = fileURLToPath(new URL('../.ci/rigs/ceph-s3', import.meta.url));
  const { status } = spawnSync(rig, [process.execPath, self, JSON.stringify(setting)], { stdio: 'inherit' });
  if (status !== 0) throw new Error('The S3 benchmark failed.');
}

if (process.argv[1] === self) {
  const setting = JSON.parse(process.argv[2]);
  besideRestic(setting);
  await overSlowLine(setting);
}
