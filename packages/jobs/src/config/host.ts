import { hostname } from 'node:os';
import { checkHost } from '@holdfast/core';
import type { Config, Job } from './config.js';

/** What this machine is called in the snapshots of a job, or of no job. */
export function hostOf(config: Config, job?: Job): string {
  return (job ?? config).backup.host ?? hostname();
}

/** What this machine is called in the job of one set, or else anywhere in its configuration. */
export function ownHosts(config: Config, name?: string): string[] {
  const job = config.jobs.find(({ setName }) => setName === name);
  return job ? [hostOf(config, job)] : [undefined, ...config.jobs].map((one) => hostOf(config, one));
}

/** A configuration with `--host` laid over it. */
export function withHost(config: Config, host: string | undefined): Config {
  if (host === undefined) return config;
  checkHost(host);
  const named = <One extends Config | Job>(one: One): One => ({ ...one, backup: { ...one.backup, host } });
  return { ...named(config), jobs: config.jobs.map(named), hostFlag: host };
}
