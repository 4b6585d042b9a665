import { hostname } from 'node:os';
import { checkHost } from '@holdfast/core';
import type { Config, Job } from './config.js';

/** What this machine is called in the snapshots of a job, or of no job. */
export function hostOf(config: Config, job?: Job): string {
  return (job ?? config).backup.host ?? hostname();
}

/** A configuration with `--host` laid over it. */
export function withHost(config: Config, host: string | undefined): Config {
  if (host === undefined) return config;
  checkHost(host);
  const named = <One extends Config | Job>(one: One): One => ({ ...one, backup: { ...one.backup, host } });
  return { ...named(config), jobs: config.jobs.map(named) };
}
