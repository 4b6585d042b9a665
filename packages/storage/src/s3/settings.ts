import { readFile } from 'node:fs/promises';
import { StorageError } from '../error.js';
import type { S3Options } from '../options.js';
import { printable } from '../remote/network-fault.js';
import { parseEndpoint } from './address.js';
import { type CredentialSource, plainCredentials, profileCredentials } from './credentials.js';
import { readProfile } from './profile.js';

export interface S3Settings {
  region: string;
  endpoint: URL | undefined;
  /** Whether the bucket's name goes into the host name. Absent where the service decides. */
  virtualHosted: boolean | undefined;
  storageClass: string | undefined;
  certificateAuthorities: Buffer | undefined;
  credentials: CredentialSource;
}

export const isRegion = (text: string): boolean => /^[\w-]{1,64}$/.test(text);

const invalid = (message: string, hint: string, cause?: unknown) =>
  new StorageError('invalid', message, { hint, cause });

function parseStorageClass(text: string): string {
  const name = text.toUpperCase();
  const hint = 'Choose one that can be read at once, such as STANDARD, STANDARD_IA or GLACIER_IR.';
  if (!/^[\w-]{1,64}$/.test(name)) throw invalid(`"${printable(text)}" is not the name of a storage class.`, hint);
  if (!/^(GLACIER|DEEP_ARCHIVE)$/.test(name)) return name;
  throw invalid(`Objects in the storage class ${name} cannot be read until they are thawed, and backups read.`, hint);
}

function isVirtualHosted(style: string): boolean | undefined {
  if (style === 'auto') return undefined;
  if (style === 'virtual' || style === 'path') return style === 'virtual';
  throw invalid(`"${printable(style)}" is not an S3 addressing style.`, 'Choose auto, path or virtual.');
}

/**
 * A repository's own settings come first, and with them its own profile, since the variables may well describe another
 * service. Then come the standard AWS variables, and then the profile that those name.
 */
export async function readS3Settings(env: NodeJS.ProcessEnv, options: S3Options = {}): Promise<S3Settings> {
  const plain = options.profile ? undefined : plainCredentials(env);
  const profile = await readProfile(env, options.profile || env.AWS_PROFILE);
  const choose = (own: string | undefined, variable: string | undefined, ...keys: string[]) => {
    const inProfile = keys.map((key) => profile.values?.[key]).find(Boolean);
    return own || (options.profile && inProfile) || variable || inProfile;
  };

  const region = choose(options.region, env.AWS_REGION || env.AWS_DEFAULT_REGION, 'region') || 'us-east-1';
  if (!isRegion(region)) throw invalid('The AWS region is not a valid name.', 'Set AWS_REGION like eu-west-1.');
  const givenEndpoint = env.AWS_ENDPOINT_URL_S3 || env.AWS_ENDPOINT_URL;
  const endpoint = choose(options.endpoint, givenEndpoint, 's3.endpoint_url', 'endpoint_url');
  const style = choose(options.addressingStyle, env.HOLDFAST_S3_ADDRESSING_STYLE, 's3.addressing_style');
  const storageClass = options.storageClass || env.HOLDFAST_S3_STORAGE_CLASS;
  const bundle = choose(undefined, env.AWS_CA_BUNDLE, 'ca_bundle');
  const unreadable = (cause: unknown) => {
    throw invalid(`Cannot read the certificates in ${bundle}.`, 'Set AWS_CA_BUNDLE to a readable PEM file.', cause);
  };
  return {
    region,
    endpoint: endpoint ? parseEndpoint(endpoint) : undefined,
    virtualHosted: isVirtualHosted(style || 'auto'),
    storageClass: storageClass ? parseStorageClass(storageClass) : undefined,
    certificateAuthorities: bundle ? await readFile(bundle).catch(unreadable) : undefined,
    credentials: plain ?? (await profileCredentials(env, profile)),
  };
}
