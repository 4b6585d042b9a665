import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';

export const draftsIn = (folder: string): string[] =>
  fs
    .readdirSync(folder)
    .filter((name) => name.startsWith('.holdfast-'))
    .map((name) => join(folder, name));

const swap = (make) => (draft, other) => {
  make(`${draft}~`, other, fs.statSync(draft).size);
  fs.renameSync(`${draft}~`, draft);
};

/** What other programs do to a draft. `other` is a file that must come to no harm. */
export const MEDDLING: Record<string, (draft: string, other: string) => void> = {
  deleted: (draft) => fs.rmSync(draft),
  truncated: (draft) => fs.truncateSync(draft),
  'written to': (draft) => fs.writeFileSync(draft, 'scribble', { flag: 'r+' }),
  replaced: swap((draft, _, size) => fs.writeFileSync(draft, Buffer.alloc(size, 1))),
  'swapped for a symbolic link': swap((draft, other) => fs.symlinkSync(other, draft)),
  'swapped for a hard link': swap((draft, other) => fs.linkSync(other, draft)),
  'swapped for a FIFO': swap((draft) => execFileSync('mkfifo', [draft])),
};
