import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { openStorage } from '@holdfast/storage';
import { loopbackAwsEnv, serveOnLoopback, tempFolder } from '@holdfast/testkit';
import { onTestFinished } from 'vitest';

export async function openAt(port, env = {}, options = {}) {
  const storage = await openStorage('s3://bucket/repo', { ...options, env: { ...loopbackAwsEnv(port), ...env } });
  onTestFinished(() => storage.close());
  return storage;
}

/** A storage whose server gives replies that Ceph cannot be made to give. */
export async function answering(answer, env = {}, options = {}) {
  const requests = [];
  const server = createServer((request, response) => answer(request, response, requests.push(request)));
  return { storage: await openAt(await serveOnLoopback(server), env, options), requests, server };
}

export const error = (code, more = '') => `<?xml version="1.0"?>\n<Error><Code>${code}</Code>${more}</Error>`;
export const entry = (key) =>
  `<Contents><Key>${key}</Key><Size>1</Size><LastModified>2026-01-01T00:00:00Z</LastModified></Contents>`;
export const listing = (inside) => `<ListBucketResult>${inside}</ListBucketResult>`;
export const COMPLETE = '<IsTruncated>false</IsTruncated>';

/** A self-signed certificate, for a server's options and for AWS_CA_BUNDLE. */
export function certificate(names = 'IP:127.0.0.1') {
  const [key, file] = ['key', 'cert'].map((name) => `${tempFolder()}/${name}.pem`);
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -addext'.split(' ');
  execFileSync('openssl', [...request, `subjectAltName=${names}`, '-keyout', key, '-out', file], { stdio: 'ignore' });
  return { file, tls: { key: readFileSync(key), cert: readFileSync(file) } };
}
