import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { acknowledge, restore } from '@holdfast/core';
import { backupStatus, jobStatuses, runJob, startScheduler } from '@holdfast/jobs';
import { selectSnapshot } from '@holdfast/repository';
import { FakeClock, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';
import { survey } from '../../src/status/reach.js';
import { jobSandbox } from '../runs/job-sandbox.js';

const UNPLUGGED = [3, 4, 7, 10, 11, 12, 13, 18, 19, 22, 26, 27];
const [RANSOMWARE, RECOVERY] = [16, 29];

const contents = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'latin1')]));

test('a month of a laptop keeps the clean snapshot, and status is true on every day', async () => {
  const at = (day, hour) => new Date(2031, 0, day, hour).getTime();
  const clock = new FakeClock(at(0, 22));
  const { box, access, snapshots } = await jobSandbox(
    'schedule = "30 2 * * *"\nkeep = { daily = 3 }\ncheck = { every = "7d" }\ndesktop = false',
    clock,
  );
  writeTree(
    box.source,
    Object.fromEntries(Array.from({ length: 30 }, (_, n) => [`${n}.txt`, `page ${n} `.repeat(50)])),
  );
  const stored = [];
  await using scheduler = startScheduler(access, {
    async run(job) {
      const { result } = await runJob(access, job, { origin: 'schedule', wait: 0 });
      if (result) stored.push(result.snapshot);
    },
  });
  await scheduler.idle();
  const drawer = `${box.location}.unplugged`;
  let clean = { id: '', files: {} };

  for (let day = 1; day <= 31; day++) {
    const away = UNPLUGGED.includes(day);
    if (away !== UNPLUGGED.includes(day - 1)) renameSync(away ? box.location : drawer, away ? drawer : box.location);
    if (day === RANSOMWARE) {
      clean = { id: stored.at(-1), files: contents(box.source) };
      for (const name of Object.keys(clean.files)) {
        rmSync(join(box.source, name));
        writeFileSync(join(box.source, `${name}.locked`), randomBytes(400));
      }
    } else writeTree(box.source, { [`note-${day}.txt`]: `written on day ${day}` });
    if (day === RECOVERY) {
      const undo = (repository) => restore(repository, selectSnapshot(repository, clean.id), { inPlace: true });
      await box.open(undo, { clock });
      expect(contents(box.source)).toMatchObject(clean.files);
    }

    // It slept through 02:30.
    clock.jump(at(day, 8) - clock.now());
    expect((await jobStatuses(access))[0].overdue, `on waking on day ${day}`).toBe(true);
    const before = stored.length;
    await clock.advance(60_000);
    await scheduler.idle();
    expect(stored.length - before, `backups on day ${day}`).toBe(away ? 0 : 1);

    if (day === RECOVERY + 1) await box.open(acknowledge, { clock });

    const alarmed = day >= RANSOMWARE && day <= RECOVERY;
    // The look that status takes in a process of its own, without the cost of starting thirty.
    const contact = await survey({ now: clock.now() }, { access, job: access.config.jobs[0] });
    const { verdict, backups } = await backupStatus(access, { contact: () => contact });
    const [{ concerns, lastGood, alarms, destination, job }] = backups;
    expect(
      {
        verdict,
        concerns: concerns.map(({ kind }) => kind),
        lastGood: lastGood.id,
        alarms: alarms.map(({ good }) => good.id),
        destination: destination.state,
        nextRun: job.nextRun,
      },
      `day ${day}: ${JSON.stringify(concerns)}`,
    ).toEqual({
      verdict: away || alarmed ? 'attention' : 'ok',
      concerns: [...(alarmed ? ['alarm'] : []), ...(away ? ['failed', 'overdue', 'destination'] : [])],
      lastGood: alarmed ? clean.id : stored.at(-1),
      alarms: alarmed ? [clean.id] : [],
      destination: away ? 'away' : 'answers',
      nextRun: new Date(2031, 0, day + 1, 2, 30).toISOString(),
    });
  }

  const kept = (await snapshots({ clock })).map(({ id }) => id);
  expect(kept).toEqual([clean.id, ...stored.slice(-3)]);
}, 600_000);
