import { CliSandbox, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

test('under `npm start`, a summary names that command and leaves names that look like one as they are', async () => {
  const box = new CliSandbox();
  const npm = { npm_lifecycle_event: 'start', npm_package_name: 'holdfast', npm_package_json: '/clone/package.json' };
  const options = { env: { ...npm, INIT_CWD: '/clone' } };
  const name = 'To do: run `holdfast check` again';
  writeTree(box.source, { [name]: 'x' });

  expect((await box.ok(['backup', 'source', '-n', name], options)).stdout).toContain(`of ${name} in`);
  expect((await box.ok(['du'], options)).stdout).toContain(name);
  const restored = await box.ok(['restore', 'latest', `source/${name}`, '--to', 'out', '-v'], options);
  expect(restored.stdout).toContain(`out/${name}`);
  expect(restored.stderr).toContain(name);
  expect((await box.run(['status', '-n', 'absent'], options)).stdout).toContain('`npm start -- backup`');
});
