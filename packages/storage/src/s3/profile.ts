import { awsFiles } from '../credential-files.js';

export interface Profile {
  name: string;
  /** Somebody asked for it, so it has to exist. */
  isNamed: boolean;
  files: { filepath: string; configFilepath: string; ignoreCache: true };
  values: Record<string, string | undefined> | undefined;
}

export async function readProfile(env: NodeJS.ProcessEnv, named: string | undefined): Promise<Profile> {
  const files: Profile['files'] = { ...awsFiles(env), ignoreCache: true };
  const name = named || 'default';
  const { parseKnownFiles } = await import('./aws-profiles.js');
  const profiles = await parseKnownFiles(files);
  return { name, isNamed: Boolean(named), files, values: Object.hasOwn(profiles, name) ? profiles[name] : undefined };
}
