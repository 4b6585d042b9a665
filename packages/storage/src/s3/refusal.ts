import { StorageError, type StorageFault } from '../error.js';
import { printable } from '../remote/network-fault.js';
import type { Reply } from './exchange.js';
import type { Credentials } from './settings.js';
import { childText, rootElement } from './xml.js';

type Meaning = [fault: StorageFault, reason: string | undefined, hint: string | undefined];

const KEYS = 'Check AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or the profile in AWS_PROFILE.';
const LATER = 'The service may be busy or down. Run the command again later.';
export const CHECK_ENDPOINT = 'Check that AWS_ENDPOINT_URL and AWS_REGION name an S3 service that holds this bucket.';

const BY_CODE: [RegExp, Meaning][] = [
  [/^NoSuchKey$/, ['not-found', 'it is not there', undefined]],
  [/^NoSuchBucket$/, ['no-container', 'the bucket does not exist', 'Check its name, or create the bucket first.']],
  [/^InvalidBucketName$/, ['invalid', 'the bucket name is not valid', 'Write the address as s3://bucket/prefix.']],
  [/^InvalidAccessKeyId$/, ['denied', 'the credentials are wrong: the access key is unknown', KEYS]],
  [/^SignatureDoesNotMatch$/, ['denied', 'the credentials are wrong: the secret key does not match', KEYS]],
  [/^(Expired|Invalid)Token$/, ['denied', 'the session token is wrong or has expired', 'Sign in to AWS again.']],
  [/^RequestTimeTooSkewed$/, ['denied', 'this machine’s clock is too far from the server’s', 'Set the clock.']],
  [
    /^InvalidObjectState$/,
    ['failed', 'it is in an archive storage class', 'Restore it there, and keep lifecycle rules off this prefix.'],
  ],
  [
    /Quota|StorageFull|InsufficientCapacity/,
    ['full', 'the storage is full', 'Raise the quota, or run `holdfast rotate` or `holdfast prune`.'],
  ],
  [/^(XAmzContentSHA256Mismatch|BadDigest)$/, ['transient', 'the upload was damaged on the way', 'Check the network.']],
  [/^(RequestTimeout|IncompleteBody|OperationAborted|SlowDown|InternalError)$/, ['transient', undefined, LATER]],
];

function byStatus(status: number): Meaning {
  if (status === 401 || status === 403) {
    const hint = 'The credentials need to list the bucket and to get, put and delete objects under the prefix.';
    return ['denied', 'access is denied', hint];
  }
  if (status === 507) return ['full', 'the storage is full', 'Free some space there, or run `holdfast rotate`.'];
  if (status === 408 || status === 429 || (status >= 500 && status !== 501)) return ['transient', undefined, LATER];
  // That includes a 404 without S3's own code for it, which says nothing about the object.
  return ['failed', undefined, CHECK_ENDPOINT];
}

/** The region that a refusal says the bucket is in. */
export function regionNamedBy({ status, headers, body }: Reply): string | undefined {
  if (status !== 301 && status !== 307 && status !== 400) return undefined;
  return headers['x-amz-bucket-region']?.toString() ?? childText(rootElement(body, 'Error'), 'Region');
}

/** Explains a reply that is not a success. `action` is like `write s3://bucket/key`. */
export function refusal(action: string, { status, body }: Reply, credentials: Credentials): StorageError {
  const error = rootElement(body, 'Error');
  // Servers quote parts of the request back.
  const said = (name: string) =>
    printable(
      [credentials.secretAccessKey, credentials.sessionToken, credentials.accessKeyId].reduce<string>(
        (text, secret) => (secret ? text.replaceAll(secret, '…') : text),
        childText(error, name) ?? '',
      ),
    );
  const code = childText(error, 'Code')?.match(/^[\w.]{1,64}$/)?.[0];
  const [fault, reason, hint] = BY_CODE.find(([pattern]) => pattern.test(code ?? ''))?.[1] ?? byStatus(status);
  const why = reason ?? (said('Message') || 'the server refused');
  return new StorageError(fault, `Cannot ${action}: ${why} (${code ? `${code}, ` : ''}HTTP ${status}).`, { hint });
}
