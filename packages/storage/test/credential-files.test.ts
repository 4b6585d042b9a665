import { join } from 'node:path';
import { credentialFiles } from '@holdfast/storage';
import { tempFolder, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

test("an SFTP destination needs what ssh's configuration names, through includes and tokens", () => {
  const HOME = tempFolder();
  const needed = {
    '.ssh/config': 'Include conf.d/*\r\nHost nas\r\n  identityfile = "~/my keys/nas"\r\n# IdentityFile ~/unused\r\n',
    '.ssh/conf.d/work': 'Include config\nUserKnownHostsFile %d/hosts ~/.ssh/%h.hosts\n',
    '.ssh/nas.hosts': '',
    'my keys/nas': '',
    hosts: '',
  };
  writeTree(HOME, { ...needed, unused: '' });
  const files = credentialFiles('sftp://nas/backups', { env: { HOME } });
  expect(files).toEqual(expect.arrayContaining(Object.keys(needed).map((name) => join(HOME, name))));
  expect(files).not.toContain(join(HOME, 'unused'));
  expect(credentialFiles('/mnt/backups', { env: { HOME } })).toEqual([]);
});

test('an rclone destination needs its configuration', () => {
  const env = { HOME: '/home/sam' };
  expect(credentialFiles('rclone:drive:x', { env })).toContain('/home/sam/.config/rclone/rclone.conf');
  expect(credentialFiles('rclone:drive:x', { env: { ...env, RCLONE_CONFIG: '/etc/r.conf' } })).toEqual(['/etc/r.conf']);
});
