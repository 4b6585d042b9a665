// How long a key takes to redraw the browser in a folder of 100,000 entries, at rest and during a backup.
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { openInterface, PROGRAM } from '../scripts/terminal.mjs';
import { printTable } from './lib/measure.mjs';

const TARGET_MS = 50;
const ENTRIES = 100_000;
const SIZES = [
  [80, 24],
  [160, 50],
];
/** Each of these moves the cursor to another entry: a line, a page, the ends, and each sort order. */
const KEYS = ['j', 'j', '\x1b[6~', '\x1b[6~', 'k', '\x1b[5~', 'G', 'k', 's', 'G', 's', 'G', 's'];
const ROUNDS_AT_REST = 10;

const cursorOf = (screen) => /› +\S* (entry-\d+)/.exec(screen)?.[1];
/** The cursor has moved, and the frame is whole. */
const movedFrom = (ui, before) => (screen) =>
  ![before, undefined].includes(cursorOf(screen)) && !ui.terminal.modes.synchronizedOutputMode;

async function pressKeys(ui, goOn) {
  const times = [];
  while (goOn(times.length)) {
    times.push(await ui.press(KEYS[times.length % KEYS.length], movedFrom(ui, cursorOf(ui.text()))));
    await sleep(30);
  }
  return times.sort((a, b) => a - b);
}

function figures(times) {
  if (times.length === 0) return ['-', '-', '-', 'the backup ended first'];
  const at = (share) => `${times[Math.ceil(times.length * share) - 1].toFixed(1)} ms`;
  return [at(0.5), at(0.95), at(1), `${times.filter((time) => time > TARGET_MS).length} of ${times.length}`];
}

export async function run({ tree, scratch }) {
  const folder = join(scratch, 'wide');
  mkdirSync(folder);
  for (let at = 0; at < ENTRIES; at++) writeFileSync(join(folder, `entry-${at}`), 'x'.repeat((at * 7919) % 1000));
  const table = [];
  for (const [columns, rows] of SIZES) {
    // Each size has a repository of its own, so that its backup of the tree is a first one.
    const home = join(scratch, `home-${columns}`);
    mkdirSync(home);
    const job = (name, source) => `[jobs.${name}]\nsources = [${JSON.stringify(source)}]\n`;
    writeFileSync(join(home, 'holdfast.toml'), job('wide', folder) + job('tree', tree));
    const env = { PATH: process.env.PATH, HOME: home, HOLDFAST_HOME: home, HOLDFAST_PASSWORD: 'benchmark' };
    execFileSync(process.execPath, [PROGRAM, 'run', 'wide'], { cwd: home, env, stdio: 'ignore' });
    const ui = openInterface({ columns, rows, env, cwd: home });
    try {
      await ui.press('', (screen) => screen.includes('Enter browse') && !screen.includes('catching up'));
      const opening = await ui.press('\r', cursorOf);
      table.push([`${columns}x${rows}, opening it`, `${opening.toFixed(0)} ms`, '-', '-', '-']);
      const report = (when, times) => table.push([`${columns}x${rows}, a key ${when}`, ...figures(times)]);
      report('at rest', await pressKeys(ui, (count) => count < ROUNDS_AT_REST * KEYS.length));
      await ui.press('qjb', 'leave it running');
      await ui.press('qk\r', (screen) => cursorOf(screen) && screen.includes('Backing up tree'));
      report('during a backup', await pressKeys(ui, () => ui.text().includes('Backing up tree')));
    } finally {
      await ui.close();
    }
  }
  const title = `A folder of ${ENTRIES.toLocaleString('en')} entries`;
  printTable([title, 'Median', '95th percentile', 'Worst', `Over ${TARGET_MS} ms`], table);
}
