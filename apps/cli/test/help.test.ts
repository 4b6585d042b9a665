import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PASSWORD, WarmSandbox, writeTree } from '@holdfast/testkit';
import { beforeAll, expect, test, vi } from 'vitest';
import { completionScript } from '../src/completions.js';
import { buildProgram } from '../src/program.js';

beforeAll(() => {
  vi.stubGlobal('HOLDFAST_VERSION', '0.0.0');
  return () => vi.unstubAllGlobals();
});
const everyCommand = (command) => [command, ...command.commands.flatMap(everyCommand)];

test('every --help has an example', () => {
  const lacking = everyCommand(buildProgram()).filter((command) => {
    let text = '';
    command.configureOutput({ writeOut: (piece) => (text += piece) }).outputHelp();
    return !/Examples?:\n {2}.*holdfast/.test(text);
  });
  expect(lacking.map((command) => command.name())).toEqual([]);
});

const ASK = {
  bash: (line) =>
    `COMP_WORDS=(${line.replace(/ $/, " ''")}); COMP_CWORD=$((\${#COMP_WORDS[@]}-1)); _holdfast; printf '%s\\n' "\${COMPREPLY[@]}"`,
  zsh: (line) =>
    `words=(${line.replace(/ $/, " ''")}); CURRENT=$#words; compadd() { shift; print -l -- \${(M)@:#$words[-1]*} }; _holdfast`,
  fish: (line) => `complete -C '${line}' | cut -f1`,
};
const shells = Object.keys(ASK).filter(
  (shell) => process.env.HOLDFAST_REQUIRE_SERVERS === '1' || !spawnSync(shell, ['--version']).error,
);
for (const shell of Object.keys(ASK))
  if (!shells.includes(shell)) process.stderr.write(`Left out, for want of ${shell}: its completions.\n`);

test.each(shells)('%s completes commands, flags and their values', async (shell) => {
  const box = new WarmSandbox();
  const script = join(box.root, 'script');
  const { stdout } = await box.ok(['completions', shell]);
  expect(stdout).toBe(`${completionScript(buildProgram(), shell)}\n`);
  writeFileSync(script, stdout);
  const offered = (line) => {
    const command = `${shell === 'zsh' ? 'compdef() { : }; ' : ''}source ${script}; ${ASK[shell](line)}`;
    return spawnSync(shell, ['-c', command], { encoding: 'utf8', env: box.env }).stdout.trim().split('\n').sort();
  };
  expect(offered('holdfast --repo there snap')).toEqual(['snapshots']);
  expect(offered('holdfast key ')).toEqual(['add', 'list', 'passwd', 'remove']);
  expect(offered('holdfast restore latest --in-')).toEqual(['--in-place']);
  expect(offered('holdfast backup --compression ')).toEqual(['default', 'fast', 'max', 'off']);
});

test('every --help fits 80 columns, and commands come before options', () => {
  const helpOf = (command) => {
    let text = '';
    command.configureOutput({ writeOut: (piece) => (text += piece) }).outputHelp();
    return text;
  };
  const pages = everyCommand(buildProgram()).map(helpOf);
  expect(pages.flatMap((page) => page.split('\n')).filter((line) => line.length > 80)).toEqual([]);
  expect(pages[0]).toMatch(/^ {2}backup .*^ {2}--repo /ms);
});

test.each([
  [['restore', 'latest', '--target', 'out'], 'calls it --to'],
  [['-r', '/srv/backups', 'snapshots'], 'given with --repo'],
  [['backup', '-r', '/srv/backups', 'source'], 'given with --repo'],
  [['forget', 'latest', '--keep-daily', '7'], '`holdfast rotate`'],
])("restic's %j gets a pointer", async (args, pointer) => {
  expect(await new WarmSandbox().run(args)).toMatchObject({ code: 2, stderr: expect.stringContaining(pointer) });
});

test('key passwd names the file that still holds the old password', async () => {
  const box = await new WarmSandbox().init();
  writeTree(box.root, { secret: PASSWORD, 'holdfast.toml': 'password_file = "secret"' });
  const env = { HOLDFAST_PASSWORD: undefined, HOLDFAST_NEW_PASSWORD: 'another one' };
  const { stderr } = await box.ok(['key', 'passwd', '--config', 'holdfast.toml'], { env });
  expect(stderr).toContain(`put the new password in ${join(box.root, 'secret')}.`);
});
