import { rememberRepository } from '@holdfast/repository';
import { platformFolders } from '@holdfast/system';
import { tempFolder } from '@holdfast/testkit';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { locationFrom } from '../../src/config/location.js';

beforeEach(() => void vi.stubEnv('HOLDFAST_HOME', tempFolder()).stubEnv('DATA', 'mine').stubEnv('SELF', '$SELF'));
afterEach(() => void vi.unstubAllEnvs());

test.each([
  ['s3://$DATA/x', 's3://mine/x'],
  ['rclone:far:%DATA%/x', 'rclone:far:mine/x'],
  ['sftp://$DATA:a$b@127.0.0.1:22/~/$DATA', 'sftp://mine:a$b@127.0.0.1:22/~/mine'],
  ['rclone::sftp,pass=a$b:$DATA', 'rclone::sftp,pass=a$b:mine'],
  ['sftp://127.0.0.1/c$/%C3%A9t%C3%A9%20', 'sftp://127.0.0.1/c$/%C3%A9t%C3%A9%20'],
  ['s3://b/$SELF', 's3://b/$SELF'],
])('the address %s is %s', (typed, meant) => {
  expect(locationFrom(typed, '.')).toBe(meant);
});

test('an unset variable in an address is refused, unless a repository is known there', () => {
  expect(() => locationFrom('s3://b/$UNSET', '.')).toThrow('is not set');
  rememberRepository(platformFolders(process.env), 's3://b/$UNSET', 'ab');
  expect(locationFrom('s3://b/$UNSET', '.')).toBe('s3://b/$UNSET');
});
