import { appendFileSync } from 'node:fs';
import { EOL } from 'node:os';
import { csvRecord, reasonOf } from '@holdfast/system';

export const BACKUTIL_LOG = 'backutil_log.csv';

export type LogCategory = 'Attempt' | 'Success' | 'Warning' | 'Failure';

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
    const oneLine = message.replace(/[\0-\x1f\x7f]+/g, ' ');
    const fields = [local.slice(0, 10), local.slice(11, 19), version, category, oneLine];
    try {
      appendFileSync(path, csvRecord(fields) + EOL);
    } catch (error) {
      // Excel locks a file that it has open, which is no reason to miss a backup.
      if (!complained) onNotice?.(`Cannot write to ${path}: ${reasonOf(error)}.`);
      complained = true;
    }
  };
}
