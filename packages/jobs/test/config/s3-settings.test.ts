import { expect, test } from 'vitest';
import { repositoryOptions } from '../../src/config/access.js';
import { parseTomlConfig } from '../../src/config/toml.js';

const endpoint = 'http://127.0.0.1:1';
const config = parseTomlConfig(
  `repository = "s3://main"
  endpoint = "${endpoint}"
  [jobs.near]
  sources = "a"
  region = "north"
  copy_to = [{ repository = "s3://cold", storage_class = "GLACIER_IR" }, { repository = "s3://far", profile = "far" }]`,
  '/holdfast.toml',
);

test.each([
  [undefined, undefined, { endpoint }],
  [undefined, 0, { endpoint, region: 'north' }],
  ['s3://cold/', undefined, { endpoint, region: 'north', storageClass: 'GLACIER_IR' }],
  ['s3://far', 0, { profile: 'far' }],
  ['s3://unheard', undefined, { endpoint }],
])('--repo %s with job %s has the S3 settings %j', (location, job, expected) => {
  const { storageOptions } = repositoryOptions({ config, env: {}, flags: { location } }, config.jobs[job]);
  expect(storageOptions.s3).toEqual(expected);
});

test.each(['endpoint = "s3.example.com"', 'region = "a/b"', 'addressing_style = "dns"', 'storage_class = 1'])(
  '%s is refused by name',
  (line) => expect(() => parseTomlConfig(line, '/holdfast.toml')).toThrow(new RegExp(`${line.split(' ')[0]}. must be`)),
);
