// A home folder may be mounted on several machines, which have other files, jobs and drives under the same names. A
// catalog's write-ahead log does not even work between two of them.
import { spawnSync } from 'node:child_process';
import { hash } from 'node:crypto';
import { existsSync, readFileSync, statfsSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { errnoOf } from '../error.js';
import { handOver, makePrivateFolder } from './home-files.js';

const CLAIM = 'machine';
/** Linux's numbers for NFS, SMB in its three forms, FUSE, 9P, Ceph, both kinds of AFS, Lustre and GPFS. */
const SHARED_DISKS = [
  0x6969, 0x517b, 0xff534d42, 0xfe534d42, 0x65735546, 0x1021997, 0xc36400, 0x5346414f, 0x6b414653, 0xbd00bd0,
  0x47504653,
];

let lastingId: string | undefined;

function textIn(file: string): string {
  try {
    return readFileSync(file, 'latin1').trim();
  } catch {
    return '';
  }
}

function readLastingId(): string {
  if (process.platform !== 'darwin')
    return ['/etc/machine-id', '/var/lib/dbus/machine-id', '/etc/hostid'].map(textIn).find(Boolean) ?? '';
  const { stdout } = spawnSync('/usr/sbin/ioreg', ['-rd1', '-c', 'IOPlatformExpertDevice'], { encoding: 'utf8' });
  return /"IOPlatformUUID" = "(.+)"/.exec(stdout ?? '')?.[1] ?? '';
}

function isShared(folder: string): boolean {
  try {
    return SHARED_DISKS.includes(statfsSync(folder).type >>> 0);
  } catch {
    return false;
  }
}

/** The host name is the last resort: it changes with a laptop's network, and with every start of a container. */
function tagAt(folder: string): string {
  lastingId ??= readLastingId();
  return hash('sha256', `holdfast ${lastingId || (isShared(folder) ? hostname() : '')}`, 'hex').slice(0, 12);
}

/** This machine's version of a folder: the folder itself, unless another machine has claimed that. */
export function machineFolder(folder: string): string {
  const tag = tagAt(folder);
  const own = join(folder, `${CLAIM}-${tag}`);
  return existsSync(own) || ![tag, ''].includes(textIn(join(folder, CLAIM))) ? own : folder;
}

/** `machineFolder` for writing to. The first machine to come keeps the folder, with whatever is in it. */
export function claimMachineFolder(folder: string): string {
  makePrivateFolder(folder);
  const claim = join(folder, CLAIM);
  if (textIn(claim) === '') {
    try {
      // A full disk leaves an empty one behind.
      writeFileSync(claim, `${tagAt(folder)}\n`, { flag: existsSync(claim) ? 'w' : 'wx', mode: 0o600 });
      handOver(claim);
    } catch (error) {
      if (errnoOf(error) !== 'EEXIST') throw error;
    }
  }
  const own = machineFolder(folder);
  makePrivateFolder(own);
  return own;
}
