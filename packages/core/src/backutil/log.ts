import { appendFileSync } from 'node:fs';
import { EOL } from 'node:os';
import { reasonOf } from '../error.js';

export const BACKUTIL_LOG = 'backutil_log.csv';

export type LogCategory = 'Attempt' | 'Success' | 'Warning' | 'Failure';

/** One line of CSV. A spreadsheet would run text that starts like a formula, so that gets a leading apostrophe. */
export function csvField(text: string): string {
  const line = text.replace(/[\0-\x1f\x7f]+/g, ' ');
  // Where the list separator is a semicolon, a cell also starts after one of those.
  const safe = line.replace(/(^|;)(?=[\s"]*[=+@-])/g, "$1'");
  return /[",]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** Appends to Backutil's log: date, time, version, category and message, in local time and with no header. */
export function backutilLog(
  path: string,
  version: string,
  onNotice?: (message: string) => void,
): (category: LogCategory, message: string) => void {
  let complained = false;
  return (category, message) => {
    const now = new Date();
    const local = new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString();
    const fields = [local.slice(0, 10), local.slice(11, 19), version, category, message];
    try {
      appendFileSync(path, fields.map(csvField).join(',') + EOL);
    } catch (error) {
      // Excel locks a file that it has open, which is no reason to miss a backup.
      if (!complained) onNotice?.(`Cannot write to ${path}: ${reasonOf(error)}.`);
      complained = true;
    }
  };
}
