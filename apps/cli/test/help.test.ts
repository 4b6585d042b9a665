import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CliSandbox } from '@holdfast/testkit';
import { expect, test } from 'vitest';
import { completionScript } from '../src/completions.js';
import { buildProgram } from '../src/program.js';

globalThis.HOLDFAST_VERSION = '0.0.0';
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
  const box = new CliSandbox();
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
