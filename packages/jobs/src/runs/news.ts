import { hostname } from 'node:os';
import type { BackupResult } from '@holdfast/core';
import type { Webhook } from '../config/config.js';
import type { Run } from './run.js';

/** Where a run stands, as a webhook or the desktop is told it. */
export interface News {
  event: 'start' | 'success' | 'failure';
  title: string;
  text: string;
  /** For programs. Counts only: the names of files stay on this machine. */
  facts: Record<string, unknown>;
}

const TITLES: Record<News['event'], string> = {
  start: 'Holdfast backup started',
  success: 'Holdfast backup finished',
  failure: 'Holdfast backup needs attention',
};

export const alarmsOf = ({ result }: Run): number => (result as BackupResult | null)?.alarms?.length ?? 0;

function eventOf(run: Run, warnings: Webhook['warnings']): News['event'] {
  if (run.status === 'running') return 'start';
  if (alarmsOf(run) > 0) return 'failure';
  if (run.status === 'warnings') return warnings;
  return run.status === 'succeeded' ? 'success' : 'failure';
}

function describe(run: Run<BackupResult>): string {
  const { job, status, result, error } = run;
  const subject = `Backup ${job} on ${hostname()}`;
  const alarm =
    alarmsOf(run) > 0 ? ' An alarm is open: files may have been lost or encrypted. Run holdfast status.' : '';
  if (error) return `${subject} ${status === 'cancelled' ? 'was cancelled' : 'failed'}: ${error.message}${alarm}`;
  if (!result) return `${subject} started.`;
  const { files, warnings } = result;
  const outcome = warnings.length > 0 ? `finished with warnings (${warnings.length})` : 'succeeded';
  const counts = `${files.new} new, ${files.changed} changed, ${files.unchanged} unchanged`;
  return `${subject} ${outcome}: ${counts}; ${result.bytesStored} bytes stored.${alarm}`;
}

export function newsOf(backup: Run, warningsAre: Webhook['warnings'] = 'failure'): News {
  const run = backup as Run<BackupResult>;
  const { job, status, startedAt, finishedAt, error, result } = run;
  const { snapshot = null, files, bytesRead, bytesStored, warnings } = result ?? {};
  const counts = { snapshot, files, bytesRead, bytesStored, warnings: warnings?.length ?? 0, alarms: alarmsOf(run) };
  const event = eventOf(run, warningsAre);
  const facts = { job, host: hostname(), status, startedAt, finishedAt, ...counts, error };
  return { event, title: TITLES[event], text: describe(run), facts };
}

export function testNews(job: string, event: 'success' | 'failure'): News {
  const text = `A test of how the backup ${job} on ${hostname()} tells of a ${event}. No backup was run.`;
  const status = event === 'success' ? 'succeeded' : 'failed';
  return { event, title: 'Holdfast test', text, facts: { job, host: hostname(), status, test: true } };
}

/** The start of a text, within a number of UTF-8 bytes and with no character cut in two. */
export function shortened(text: string, bytes: number): string {
  if (Buffer.byteLength(text) <= bytes) return text.toWellFormed();
  return `${text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(bytes - 3)).read).toWellFormed()}…`;
}

export function escapeMarkup(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}
