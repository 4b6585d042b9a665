import { chmodSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { CliSandbox, derivingOnce, PROGRAM, WarmSandbox, writeTree } from '@holdfast/testkit';
import { spawn } from '@lydell/node-pty';
import { expect, onTestFinished, test, vi } from 'vitest';
import { KEY, Screen } from './screen.js';

const { enter, down } = KEY;

/** The built program in a real pseudo-terminal. A shell around it reports its exit code and the terminal's modes. */
class Session extends Screen {
  readonly pty;

  constructor(box: CliSandbox, env: NodeJS.ProcessEnv, args: string[] = []) {
    super();
    const script =
      'before=$(stty -g); "$@"; code=$?; [ "$before" = "$(stty -g)" ] && echo "restored, exit $code"; read x';
    this.pty = spawn('/bin/sh', ['-c', script, 'sh', process.execPath, PROGRAM, ...args], {
      name: 'xterm-256color',
      cols: 80,
      rows: 24,
      cwd: box.root,
      env,
    });
    this.pty.onData((data) => this.write(data));
    onTestFinished(() => this.pty.kill('SIGKILL'));
  }

  async after(keys: string, ...wanted: (string | RegExp)[]): Promise<void> {
    this.pty.write(keys);
    await this.shows(...wanted);
  }

  async endsWith(code: number): Promise<void> {
    await this.shows(`restored, exit ${code}`);
    expect(this.terminal.buffer.active.type).toBe('normal');
    expect(this.raw.lastIndexOf('\x1b[?25h')).toBeGreaterThan(this.raw.lastIndexOf('\x1b[?25l'));
  }
}

/** A user with nothing set up, whose only commands are stand-ins for the schedulers, which note that they ran. */
function newUser() {
  const box = new CliSandbox();
  const home = box.env.HOME!;
  const bin = join(box.root, 'bin');
  const called = join(box.root, 'scheduler-called');
  for (const name of ['crontab', 'systemctl', 'launchctl', 'loginctl']) {
    writeTree(bin, { [name]: `#!/bin/sh\necho "$0 $*" >> '${called}'\ncat > /dev/null\n` });
    chmodSync(join(bin, name), 0o755);
  }
  const derived = derivingOnce();
  Object.assign(box.env, derived);
  const env = {
    ...derived,
    HOME: home,
    PATH: `${bin}:/usr/bin:/bin`,
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_ENDPOINT_URL: box.env.AWS_ENDPOINT_URL,
  };
  return { box, home, env, called };
}

test('a new user sets up, backs up, loses a file, and has it back in four keys', async () => {
  const { box, home, env, called } = newUser();
  writeTree(home, { 'Documents/thesis.txt': 'Chapter one\n', 'Documents/other.txt': 'x', 'Pictures/cat.jpg': 'x' });
  const ui = new Session(box, env);
  await ui.shows('Set up a backup');
  await ui.after(enter, '[ ] ~/Documents');
  await ui.after(` ${enter}`, 'Where should the backup be kept?');
  await ui.after(box.location + enter, 'cannot be recovered');
  await ui.after(`open sesame${enter}open sesamy${enter}`, 'The two passwords differed');
  await ui.after(`open sesame${enter}open sesame${enter}`, 'How much history');
  await ui.after(enter + enter, 'Install the schedule');
  await ui.after(down + enter, '✓ Saved snapshot', '2 files');
  await ui.after(enter, '› Overview', '✓ ok');
  expect(readFileSync(called, 'utf8')).toMatch(/^(.*crontab -l\n)+$/);

  const thesis = join(home, 'Documents/thesis.txt');
  rmSync(thesis);
  await ui.after('/thes', /missing thesis\.txt/);
  await ui.after(enter, 'Chapter one');
  await ui.after('r', 'Nothing will be overwritten');
  await ui.after(enter, '✓ Restored 1 file');
  expect(readFileSync(thesis, 'utf8')).toBe('Chapter one\n');

  ui.pty.write(`${enter}q${KEY.escape}q`);
  await ui.endsWith(0);
  expect(ui.raw).not.toContain('sesame');
  const asUser = { HOLDFAST_HOME: undefined, HOLDFAST_REPO: undefined, HOLDFAST_PASSWORD: 'open sesame' };
  expect((await box.ok(['snapshots', '--json'], { env: asUser })).json).toMatchObject([{ name: 'documents' }]);
});

test("Backutil's config.ini is adopted, and the schedule is installed on request", async () => {
  const { box, env, called } = newUser();
  writeTree(box.root, {
    'source/a.txt': 'a',
    'list.txt': `${box.source}\n`,
    'config.ini':
      '[LOCAL]\ncomputer_name = desk\nbackup_list = list.txt\narchive_pass = old secret\nrotation = True\nretained = 4\n[SERVER]\nserver_directory = server\n',
  });
  const ui = new Session(box, env);
  await ui.shows("Adopt Backutil's config.ini");
  await ui.after(enter.repeat(5), /Keeps +last 4/, 'server/holdfast');
  await ui.after(enter, '✓ Saved snapshot', 'of desk', 'The schedule was installed');
  expect(readFileSync(called, 'utf8')).toMatch(/crontab -$|enable --now|bootstrap/m);
  await box.ok(['snapshots', '--repo', 'server/holdfast'], { env: { HOLDFAST_PASSWORD: 'old secret' } });
});

test('it follows a resize, honours NO_COLOR, and restores the terminal on Ctrl-C', async () => {
  const box = new CliSandbox();
  await box.backup();
  const ui = new Session(box, { ...box.env, HOLDFAST_REPO: '', NO_COLOR: '1', CI: 'true', DEV: 'true' }, [
    '--repo',
    box.location,
  ]);
  await ui.shows('✓ ok');
  ui.terminal.resize(160, 50);
  ui.pty.resize(160, 50);
  await vi.waitFor(() => expect(ui.lines[49]).toContain('? help'), 30_000);
  await ui.shows('─'.repeat(158));
  expect(ui.raw).not.toMatch(/\x1b\[[349]\dm/);
  ui.pty.write(KEY.ctrlC);
  await ui.endsWith(130);
});

test('a crash restores the terminal and says what happened', async () => {
  const box = new CliSandbox();
  await box.backup();
  writeTree(box.root, {
    'fault.cjs': "process.stdin.on('keypress', (key) => { if (key === '!') throw new Error('Planted fault.'); });",
  });
  const ui = new Session(box, { ...box.env, NODE_OPTIONS: `--require ${join(box.root, 'fault.cjs')}` });
  await ui.shows('✓ ok');
  await ui.after('!', 'Planted fault.');
  await ui.endsWith(1);
});

test('without a terminal it prints the help, and a mistyped command still gets a suggestion', async () => {
  const box = new WarmSandbox();
  expect((await box.ok(['--repo', box.location])).stdout).toContain('Usage: holdfast');
  expect((await box.run(['--repo', box.location, 'bakup'])).stderr).toContain('Did you mean backup?');
  expect((await box.run(['--json'])).json.error.code).toBe('usage');
  expect((await box.run(['--repo'])).code).toBe(2);
});
