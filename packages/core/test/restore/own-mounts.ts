import { execFile, execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';

const ROOT = join(import.meta.dirname, '../../../..');

/** Runs a file's tests again in a mount namespace of their own, so that no mount can outlive them. */
export function withOwnMounts(file: string, tests: () => void): void {
  if (process.env.HOLDFAST_OWN_MOUNTS) {
    tests();
    return;
  }
  const possible = process.env.HOLDFAST_REQUIRE_SERVERS || spawnSync('unshare', ['-Urm', 'true']).status === 0;
  test.runIf(possible)('passes with mounts of its own', { timeout: 3_600_000 }, async ({ signal }) => {
    const vitest = [process.execPath, join(ROOT, 'node_modules/vitest/vitest.mjs'), 'run', '--maxWorkers=1', file];
    const options = { cwd: ROOT, env: { ...process.env, HOLDFAST_OWN_MOUNTS: '1', NO_COLOR: '1' }, signal };
    const failure = await new Promise((resolve) =>
      execFile('unshare', ['-Urm', ...vitest], options, (error, stdout) => resolve(error && stdout + error.message)),
    );
    if (failure) expect.fail(String(failure));
  });
}

/** Mounts a fresh disk, or binds a folder. Gives the function that takes it off again. */
export function mount(at: string, { bind = '', size = '64m' } = {}): () => void {
  execFileSync('mount', bind ? ['--bind', bind, at] : ['-t', 'tmpfs', '-o', `size=${size}`, 'none', at]);
  let mounted = true;
  const unmount = (): void => {
    if (mounted) execFileSync('umount', ['--lazy', at]);
    mounted = false;
  };
  onTestFinished(unmount);
  return unmount;
}
