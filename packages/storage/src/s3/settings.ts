import { readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { StorageError } from '../error.js';
import { printable } from '../remote/network-fault.js';
import { parseEndpoint } from './address.js';

export interface Credentials {
  accessKeyId: string;
  secretAccessKey: string;
  sessionToken?: string;
}

export interface S3Settings {
  region: string;
  endpoint: URL | undefined;
  certificateAuthorities: Buffer | undefined;
  /** Asked before each request, since temporary credentials are renewed during a long backup. */
  credentials(): Promise<Credentials>;
}

interface Profile {
  name: string;
  files: { filepath: string; configFilepath: string; ignoreCache: true };
  values: Record<string, string | undefined> | undefined;
}

const HOW_TO_SIGN_IN = 'Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or name a profile in AWS_PROFILE.';
const ROLE_VARIABLES = [
  'AWS_WEB_IDENTITY_TOKEN_FILE',
  'AWS_CONTAINER_CREDENTIALS_RELATIVE_URI',
  'AWS_CONTAINER_CREDENTIALS_FULL_URI',
];

export const isRegion = (text: string): boolean => /^[\w-]{1,64}$/.test(text);

function plainCredentials(env: NodeJS.ProcessEnv): Credentials | undefined {
  const [accessKeyId, secretAccessKey] = [env.AWS_ACCESS_KEY_ID?.trim(), env.AWS_SECRET_ACCESS_KEY?.trim()];
  if (accessKeyId && secretAccessKey) {
    return { accessKeyId, secretAccessKey, sessionToken: env.AWS_SESSION_TOKEN?.trim() || undefined };
  }
  if (!accessKeyId && !secretAccessKey) return undefined;
  const missing = accessKeyId ? 'AWS_SECRET_ACCESS_KEY' : 'AWS_ACCESS_KEY_ID';
  throw new StorageError('denied', `The S3 credentials are incomplete: ${missing} is not set.`, {
    hint: HOW_TO_SIGN_IN,
  });
}

async function readProfile(env: NodeJS.ProcessEnv): Promise<Profile> {
  const folder = join(env.HOME || homedir(), '.aws');
  const files: Profile['files'] = {
    filepath: env.AWS_SHARED_CREDENTIALS_FILE || join(folder, 'credentials'),
    configFilepath: env.AWS_CONFIG_FILE || join(folder, 'config'),
    ignoreCache: true,
  };
  const name = env.AWS_PROFILE || 'default';
  const { parseKnownFiles } = await import('./aws-profiles.js');
  return { name, files, values: (await parseKnownFiles(files))[name] };
}

/** Profiles, single sign-on, assumed roles and the roles of containers and instances, all through Amazon's library. */
async function chainedCredentials(env: NodeJS.ProcessEnv, profile: Profile): Promise<S3Settings['credentials']> {
  if (!profile.values && env.AWS_PROFILE) {
    throw new StorageError('denied', `There is no AWS profile named "${printable(profile.name)}".`, {
      hint: `Check AWS_PROFILE against ${profile.files.filepath} and ${profile.files.configFilepath}.`,
    });
  }
  const mayHaveRole = env.AWS_EC2_METADATA_DISABLED !== 'true' || ROLE_VARIABLES.some((name) => env[name]);
  const none = () => new StorageError('denied', 'No S3 credentials were found.', { hint: HOW_TO_SIGN_IN });
  if (!profile.values && !mayHaveRole) throw none();
  const { defaultProvider } = await import('./aws-credential-chain.js');
  const provider = defaultProvider({ profile: profile.name, ...profile.files });
  let hasWorked = false;
  return async () => {
    // The library's own message is dropped: it may quote a credential_process command or its output.
    const credentials = await provider().catch(() => undefined);
    hasWorked ||= credentials !== undefined;
    if (credentials) return credentials;
    if (!hasWorked && !profile.values) throw none();
    throw new StorageError(
      hasWorked ? 'transient' : 'denied',
      `The AWS profile "${printable(profile.name)}" gave no credentials.`,
      { hint: `Sign in again if it uses single sign-on, or check its settings. Otherwise: ${HOW_TO_SIGN_IN}` },
    );
  };
}

/** Reads the standard AWS variables, and the profile for whatever they leave open. */
export async function readS3Settings(env: NodeJS.ProcessEnv): Promise<S3Settings> {
  const plain = plainCredentials(env);
  const givenRegion = env.AWS_REGION || env.AWS_DEFAULT_REGION;
  const givenEndpoint = env.AWS_ENDPOINT_URL_S3 || env.AWS_ENDPOINT_URL;
  const profile = plain && givenRegion && givenEndpoint ? undefined : await readProfile(env);

  const region = givenRegion || profile?.values?.region || 'us-east-1';
  if (!isRegion(region)) {
    throw new StorageError('invalid', 'The AWS region is not a valid name.', {
      hint: 'Set AWS_REGION like eu-west-1.',
    });
  }
  const endpoint = givenEndpoint || profile?.values?.['s3.endpoint_url'] || profile?.values?.endpoint_url;
  const bundle = env.AWS_CA_BUNDLE || profile?.values?.ca_bundle;
  const unreadable = (cause: unknown) => {
    throw new StorageError('invalid', `Cannot read the certificates in ${bundle}.`, {
      hint: 'Set AWS_CA_BUNDLE to a readable PEM file.',
      cause,
    });
  };
  return {
    region,
    endpoint: endpoint ? parseEndpoint(endpoint) : undefined,
    certificateAuthorities: bundle ? await readFile(bundle).catch(unreadable) : undefined,
    credentials: plain ? async () => plain : await chainedCredentials(env, profile!),
  };
}
