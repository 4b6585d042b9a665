import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { attempt, handOver, makePrivateFolder } from '@holdfast/system';
import type { Access } from '../config/access.js';
import type { Job, Webhook } from '../config/config.js';
import { jobFile } from './lock.js';

/** Keeps a job's webhook for the day that its file cannot be read. The address is a secret, so only the owner may read it. */
export function rememberWebhook(access: Access, { name, webhook }: Job): void {
  if (JSON.stringify(webhook) === JSON.stringify(knownWebhook(access, name))) return;
  const file = jobFile(access, 'webhooks', name);
  try {
    rmSync(file, { force: true });
    makePrivateFolder(dirname(file));
    if (webhook) writeFileSync(file, JSON.stringify(webhook), { mode: 0o600, flag: 'wx' });
    handOver(file);
  } catch {
    // The history complains of a state folder that cannot be written.
  }
}

/** The webhook that a job had when it last ran. */
export function knownWebhook(access: Access, name: string): Webhook | undefined {
  return attempt(() => JSON.parse(readFileSync(jobFile(access, 'webhooks', name), 'utf8')) as Webhook);
}
