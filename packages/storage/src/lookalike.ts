import { existsSync } from 'node:fs';
import { StorageError } from './error.js';

const OURS = 'Give a folder, s3://bucket/prefix, sftp://user@host:port/path or rclone:REMOTE:PATH.';
const SCHEME_WITHOUT_COLON = /^(s3|sftp|ssh|https?|rclone|smb|file);?\/\//i;
const THROUGH_RCLONE =
  /^(b2|azure|az|abfss?|gs|gcs|swift|(web)?davs?|ftps?|smb|cifs|onedrive|dropbox|gdrive|gdocs|mega)$/;

/** Whether some tool would take this for a place on another machine. As for scp, a colon before any slash decides. */
export function looksLikeAddress(location: string): boolean {
  const text = location.replace(/^[\s\p{Cf}"'“<]+/u, '');
  if (process.platform === 'win32' ? /^[a-z]:/i.test(text) : /^[a-z]:([\\/](?!\/)|$)/i.test(text)) return false;
  // Only Windows reaches a share by `//server/share`. Elsewhere that is a folder at the top of this disk.
  const server = process.platform === 'win32' ? undefined : /^\/\/[^/]+/.exec(text)?.[0];
  return server ? !existsSync(server) : /^[^\\/]*:/.test(text) || SCHEME_WITHOUT_COLON.test(text);
}

/** From scp's `user@host:path`, or a URL's `user@host:port/path`. */
function sftpSpelling(text: string, isUrl: boolean): string | undefined {
  const [, host, colon, path = ''] = /^((?:[^/:@]+@)?(?:\[[^\]]+\]|[^/:@]+))(:?)(.*)$/.exec(text) ?? [];
  if (!host) return undefined;
  if (!colon || (isUrl && /^\d+\//.test(path))) return `sftp://${text.replace(/\/\.\//, '/~/').replace(/\/\/+/, '/')}`;
  return `sftp://${host}${path.startsWith('/') ? path : `/~/${path.replace(/^(~|\.)(\/|$)/, '')}`}`;
}

/** From restic's `s3:https://host/bucket` and `s3:host/bucket`, or our own with a slash missing. */
function s3Advice(rest: string): string {
  const [, protocol, host, path] = /^(https?:\/\/)?([^/]+)\/(.+)$/i.exec(rest) ?? [];
  if (!host || !(protocol || /[.:]|^localhost$/.test(host))) return `Write it as s3://${rest.replace(/^\/+/, '')}`;
  const endpoint = /amazonaws\.com$/i.test(host) ? '' : `, and set AWS_ENDPOINT_URL=${protocol ?? 'https://'}${host}`;
  return `Write it as s3://${path}${endpoint}`;
}

function advice(text: string): string {
  const [, word = '', slashes = '', rest = ''] = /^([a-z][\w+.-]*)(?:[:;]|(?=\/\/))([\\/]*)(.*)$/i.exec(text) ?? [];
  const scheme = word.toLowerCase();
  const path = rest.replaceAll('\\', '/');
  if (/^s3[an]?$/.test(scheme)) return s3Advice(slashes ? `/${path}` : path);
  if (scheme === 'file' || scheme === 'local') {
    return `Give the folder’s own path: ${slashes && !/^[a-z]:/i.test(rest) ? '/' : ''}${rest.replace(/^localhost\//, '')}`;
  }
  if (scheme === 'rest')
    return 'restic’s REST server cannot hold a Holdfast repository. Reach that machine by sftp://user@host/path';
  if (/^(smb|cifs|nfs|afp)$/.test(scheme) || text.startsWith('//')) {
    return 'Mount the share and give its folder, or add it with `rclone config` and write rclone:REMOTE:PATH';
  }
  if (/^https?$/.test(scheme)) {
    return 'For an S3 service, write s3://bucket/prefix and put this address in AWS_ENDPOINT_URL. For WebDAV, add it with `rclone config` and write rclone:REMOTE:PATH';
  }
  if (THROUGH_RCLONE.test(scheme)) return 'Add the service with `rclone config`, and write rclone:REMOTE:PATH';
  const isSsh = /^(sftp|ssh|scp|rsync)$/.test(scheme);
  if (!isSsh && (slashes.length > 1 || scheme === 'rclone')) return OURS.slice(0, -1);
  const sftp = isSsh ? sftpSpelling(path, slashes !== '') : sftpSpelling(text, false);
  if (sftp && (isSsh || /^[^:]*[@[]/.test(text))) return `Write it as ${sftp}`;
  return `${sftp ? `For an SSH server, write ${sftp}. ` : ''}For a remote of rclone’s, write rclone:${text}`;
}

/** Refuses an address that is not in our spelling, and says how to write it. */
export function misspelled(location: string): StorageError {
  const text = location.replace(/^[\s\p{Cf}"'“<]+|[\s\p{Cf}"'”>]+$/gu, '');
  // What could hold a password or a token is never repeated.
  const isPlain = !/:.*@|[?=\p{Cc}]/su.test(text.replace(/^(sftp|ssh|scp|rsync)[:;]/i, '')) && text.length < 1000;
  const scheme = /^[a-z][a-z0-9+.-]*:\/\//i.exec(location)?.[0].toLowerCase();
  const message = scheme
    ? `Holdfast cannot store to ${scheme} addresses.`
    : `${isPlain ? text : 'The repository'} looks like a remote address, but not as Holdfast writes one.`;
  const local = scheme || text.startsWith('//') ? '' : ' For a folder of that name on this machine, put ./ before it.';
  return new StorageError('invalid', message, { hint: (isPlain ? `${advice(text)}.` : OURS) + local });
}
