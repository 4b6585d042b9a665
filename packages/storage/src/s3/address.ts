import { isIP } from 'node:net';
import { StorageError } from '../error.js';

export interface S3Address {
  location: string;
  bucket: string;
  /** Empty, or ending in `/`. */
  prefix: string;
}

const invalid = (message: string, hint = 'Write it as s3://bucket/prefix.') =>
  new StorageError('invalid', message, { hint });

export function parseS3Address(location: string): S3Address {
  const rest = location.slice('s3://'.length);
  const [bucket = '', ...path] = rest.split('/');
  // Never quoted: a secret key may hold `/`, so any part of such an address could be a part of one.
  if (bucket.includes('@') || (bucket.includes(':') && rest.includes('@'))) {
    throw invalid('An S3 address must not hold credentials.', 'Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.');
  }
  if (!/^[A-Za-z0-9][\w.-]{1,254}$/.test(bucket)) {
    throw invalid(
      'The S3 address does not start with a valid bucket name.',
      'Write it as s3://bucket/prefix, and put a server’s own address in AWS_ENDPOINT_URL.',
    );
  }
  const names = path.filter(Boolean);
  if (names.some((name) => name === '.' || name === '..' || /[\p{Cc}\p{Cs}]/u.test(name))) {
    throw invalid('An S3 prefix cannot hold ".", ".." or control characters.');
  }
  const prefix = names.map((name) => `${name}/`).join('');
  if (Buffer.byteLength(prefix) > 900) throw invalid('An S3 prefix can be at most 900 bytes long.');
  return { location: `s3://${[bucket, ...names].join('/')}`, bucket, prefix };
}

export function parseEndpoint(text: string): URL {
  const url = URL.parse(text);
  if (url && /^https?:$/.test(url.protocol) && !url.username && !url.password && !url.search) return url;
  throw invalid(
    'The S3 endpoint is not a plain http:// or https:// address.',
    'Set AWS_ENDPOINT_URL like https://s3.example.com:9000, with no credentials in it.',
  );
}

/** The URL of a bucket, ending in `/`. Left to itself, only Amazon gets the bucket's name in the host name. */
export function bucketUrl(bucket: string, region: string, endpoint: URL | undefined, virtualHosted?: boolean): URL {
  const { protocol, host, hostname, pathname } =
    endpoint ?? new URL(`https://s3.${region}.amazonaws.com${region.startsWith('cn-') ? '.cn' : ''}`);
  const path = `${pathname.replace(/\/+$/, '')}/`;
  // Amazon's wildcard certificate does not cover a bucket name with dots.
  if (!(virtualHosted ?? (!endpoint && /^[a-z0-9-]+$/.test(bucket))))
    return new URL(`${protocol}//${host}${path}${bucket}/`);
  if (isIP(hostname) || hostname.startsWith('[') || !/^[a-z0-9.-]+$/.test(bucket)) {
    throw invalid(
      `Virtual-hosted addressing cannot make a host name of ${bucket} and ${hostname}.`,
      'Give the endpoint by its name, or use the addressing style "path".',
    );
  }
  return new URL(`${protocol}//${bucket}.${host}${path}`);
}
