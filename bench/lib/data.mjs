import { createCipheriv, hash } from 'node:crypto';
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  renameSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { exec, MiB, remove } from './measure.mjs';

const LINUX_ARCHIVE = '/usr/src/linux-source-6.1.tar.xz';

/** Makes something once and keeps it for later runs. */
function kept(path, make) {
  if (!existsSync(path)) {
    console.error(`Preparing ${path}`);
    remove(`${path}.partial`);
    make(`${path}.partial`);
    renameSync(`${path}.partial`, path);
  }
  return path;
}

export function linuxTree(data) {
  return kept(join(data, 'linux-source-6.1'), (path) => {
    mkdirSync(path, { recursive: true });
    exec(['tar', 'xf', LINUX_ARCHIVE, '--strip-components=1', '-C', path]);
  });
}

export function randomFile(data, mebibytes) {
  return kept(join(data, `random-${mebibytes}`), (path) => {
    const noise = createCipheriv('aes-256-ctr', Buffer.alloc(32, mebibytes % 251), Buffer.alloc(16));
    for (let done = 0; done < mebibytes; done++) appendFileSync(path, noise.update(Buffer.alloc(MiB)));
  });
}

export function smallFiles(data, count, perFolder) {
  return kept(join(data, `small-${count}-${perFolder}`), (path) => {
    for (let at = 0; at < count; at++) {
      const folder = join(path, String(Math.floor(at / perFolder / 100)), String(Math.floor(at / perFolder) % 100));
      if (at % perFolder === 0) mkdirSync(folder, { recursive: true });
      writeFileSync(join(folder, `file-${at}.txt`), `${hash('sha256', String(at))}\n`.repeat(1 + (at % 8)));
    }
  });
}

/** Appends a line to one file in every `step`, and gives a function that puts them back. */
export function editFiles(tree, step, phase = 0) {
  const files = exec(['find', tree, '-type', 'f']).trim().split('\n').sort();
  const edited = files.filter((_, at) => at % step === phase % step).map((path) => ({ path, before: statSync(path) }));
  for (const { path } of edited) appendFileSync(path, `/* edit ${phase} */\n`);
  return () => {
    for (const { path, before } of edited) {
      truncateSync(path, before.size);
      utimesSync(path, before.atime, before.mtime);
    }
  };
}
