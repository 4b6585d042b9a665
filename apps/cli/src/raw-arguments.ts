import { readFileSync } from 'node:fs';
import { textOf } from '@holdfast/system';

export function rawArguments(args: string[]): string[] {
  const raw = textOf(readFileSync('/proc/self/cmdline')).split('\0').slice(0, -1).slice(-args.length);
  return args.map((arg, at) => (arg.includes('\ufffd') ? (raw[at] ?? arg) : arg));
}
