import { isRemote, openStorage } from '@holdfast/storage';
import { tempFolder, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

const refusalOf = (location) => openStorage(location, { env: {} }).catch((error) => error);

test.each([
  ['sftp:me@host:/srv/b', 'sftp://me@host/srv/b.'],
  ['SFTP:host:b', 'sftp://host/~/b.'],
  ['sftp:/me@host:2222/srv/b', 'sftp://me@host:2222/srv/b.'],
  ['sftp//me@host/b', 'sftp://me@host/b.'],
  ['sftp:\\\\me@host\\b', 'sftp://me@host/b.'],
  ['ssh://me@host:2222/./b', 'sftp://me@host:2222/~/b.'],
  ['me@host:b', 'sftp://me@host/~/b.'],
  ['me@host:~/b', 'sftp://me@host/~/b.'],
  ['me@[::1]:/b', 'sftp://me@[::1]/b.'],
  ['192.168.1.5:/volume1/b', 'sftp://192.168.1.5/volume1/b.'],
  ['nas:backups', 'sftp://nas/~/backups. For a remote of rclone’s, write rclone:nas:backups.'],
  ['my drive:', 'rclone:my drive:'],
  ['диск:копии', 'rclone:диск:копии'],
  [':local:/b', 'rclone::local:/b'],
  ['s3:http://localhost:9000/bucket/b', 's3://bucket/b, and set AWS_ENDPOINT_URL=http://localhost:9000.'],
  ['s3:s3.example.com/bucket', 's3://bucket, and set AWS_ENDPOINT_URL=https://s3.example.com.'],
  ['s3:s3.amazonaws.com/bucket', 's3://bucket.'],
  ['s3:bucket/b', 's3://bucket/b.'],
  ['S3:/my.bucket/b', 's3://my.bucket/b.'],
  [' s3://bucket/b', 's3://bucket/b.'],
  ['"s3://bucket/b"', 's3://bucket/b.'],
  ...['b2:bucket:b', 'azure:box:/', 'gs:bucket:/', 'swift:box:/b', 'gs://bucket'].map((text) => [
    text,
    'rclone config',
  ]),
  ['rest:https://host:8000/', 'REST server'],
  ['https://host/dav', 'AWS_ENDPOINT_URL'],
  ['HTTPS:/host/dav', 'AWS_ENDPOINT_URL'],
  ['smb://nas/share', 'Mount the share'],
  ['//no-such-nas/share', 'Mount the share'],
  ['file:///mnt/usb', 'own path: /mnt/usb.'],
  ['local:/mnt/usb', 'own path: /mnt/usb.'],
  ['gopher://host/b', 'sftp://user@host:port/path'],
  ...['rclone:', 'rclone:drive', 'rclone:drive/b:c', 'rclone://drive/b', 'rclone:--help:'].map((text) => [
    text,
    'rclone:REMOTE:PATH',
  ]),
])('%s is refused with our spelling', async (location, spelling) => {
  expect(isRemote(location)).toBe(true);
  expect(await refusalOf(location)).toMatchObject({ fault: 'invalid', hint: expect.stringContaining(spelling) });
});

test.each([
  'rest:https://me:hunter2@host/',
  's3:https://key:hunter2/x@host/bucket',
  'sftp:me:hunter2@host:/b',
  'me:hunter2@host:b',
  'ftp://me:hunter2@host/b',
  'https://host/box?sig=hunter2',
  ':webdav,pass=hunter2:b',
  'rclone::s3,secret_access_key=hunter2:b',
  'rclone:dav,url="https://me:hunter2@host":b',
])('the refusal of %s does not repeat its secret', async (location) => {
  const { fault, message, hint } = await refusalOf(location);
  expect(fault).toBe('invalid');
  expect(message + hint).not.toContain('hunter2');
});

test.each([
  ['RCLONE:drive:backups/', 'rclone:drive:backups'],
  ['rclone:drive:/', 'rclone:drive:/'],
  ['rclone:drive,shared_with_me:b', 'rclone:drive,shared_with_me:b'],
  ['rclone::local:/b', 'rclone::local:/b'],
])('%s is understood', async (typed, location) => {
  expect((await openStorage(typed, { env: {} })).location).toBe(location);
});

test.each([
  'b',
  './nas:b',
  '../s3:b',
  '/mnt/a:b',
  'a/10:30',
  'me@example.com',
  'C:\\b',
  'd:/b',
  'E:',
  '\\\\nas\\b',
  '//tmp/b',
])('%s is a folder', (location) => expect(isRemote(location)).toBe(false));

test('a repository that is already under such a name is still a folder, and any other folder is not', () => {
  const base = tempFolder();
  writeTree(base, { 'sftp:me@host:/b/holdfast.json': '{}', 'nas:b/keys/k': '', 'nas:b/snapshots/': '', 'nas:c/': '' });
  expect(['sftp:me@host:/b', 'nas:b', 'nas:c'].map((location) => isRemote(location, base))).toEqual([
    false,
    false,
    true,
  ]);
});
