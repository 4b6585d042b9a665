import { dirname } from 'node:path';
import { isAscii, MAX_THREADS, resolveTypedPath, unquote } from '@holdfast/system';
import { type Config, given, type Job } from './config.js';
import { INI_HINT, parseIni } from './ini.js';
import { locationFrom } from './location.js';
import { didYouMean, mistake, quoted } from './mistake.js';

const LAYOUT = {
  LOCAL: [
    'computer_name',
    'backup_list',
    'staging_folder',
    'archive_pass',
    'incremental',
    'rotation',
    'retained',
    'max_threads',
  ],
  SERVER: ['server_directory', 'server_ip', 'server_user', 'server_pass'],
};

/** A Backutil `config.ini` as a configuration with one job. `guessed` says that its encoding is not certain. */
export function parseBackutilConfig(content: string, path: string, guessed = false): Config {
  const values = parseIni(content, path, LAYOUT);
  const optional = (key: string): string | undefined => values.get(key)?.text || undefined;
  const refuse = (key: string, problem: string): never => {
    throw mistake(path, values.get(key)?.line, `${quoted(key)} ${problem}`, INI_HINT);
  };
  const required = (key: string): string =>
    optional(key) ?? refuse(key, values.has(key) ? 'has no value.' : 'is missing.');
  const flag = (key: string, fallback: boolean): boolean => {
    const text = unquote(optional(key) ?? '');
    if (text === '') return fallback;
    if (/^(true|yes|on|1)$/i.test(text)) return true;
    if (/^(false|no|off|0)$/i.test(text)) return false;
    return refuse(
      key,
      `must be True or False, not ${quoted(text)}. ${didYouMean(text, ['True', 'False', 'yes', 'no'])}`,
    );
  };
  const whole = (key: string, min: number, max: number): number => {
    const text = unquote(required(key));
    if (/^\+?\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    return refuse(key, `must be a whole number from ${min} to ${max}, not ${quoted(text)}.`);
  };

  const name = required('computer_name');
  const server = unquote(required('server_directory'));
  const inside = `${server.replace(/[\\/]$/, '')}${server.includes('\\') ? '\\' : '/'}holdfast`;
  const list = optional('backup_list');
  const password = optional('archive_pass');
  const rotates = flag('rotation', false);
  const retained = rotates || optional('retained') ? whole('retained', rotates ? 1 : 0, 1_000_000) : undefined;
  const job: Job = {
    name,
    setName: name,
    sources: [],
    repository: given({
      location: locationFrom(inside, dirname(path)),
      password,
      passwordGuessedFrom: guessed && password && !isAscii(password) ? path : undefined,
    }),
    backup: given({
      full: !flag('incremental', true),
      threads: optional('max_threads') ? whole('max_threads', 1, MAX_THREADS) : undefined,
    }),
    before: [],
    after: [],
    ...given({
      listFile: list && resolveTypedPath(list, dirname(path)),
      keep: rotates ? { last: retained } : undefined,
    }),
  };
  return { path, format: 'backutil', repository: job.repository, backup: job.backup, jobs: [job] };
}
