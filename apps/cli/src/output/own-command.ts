// Messages call the program `holdfast`. In a clone, and for a single file under another name, that would not be found.
import { basename, dirname } from 'node:path';
import { isSea } from 'node:sea';
import type { Warning } from '@holdfast/system';
import { shellWord } from './text.js';

function typedCommand(): string {
  if (isSea()) {
    const typed = [process.argv0, process.execPath].find((path) => !/^backutil/i.test(basename(path)));
    return typed ? shellWord(typed) : 'holdfast';
  }
  const { npm_lifecycle_event: script, npm_package_name: name, npm_package_json: manifest, INIT_CWD } = process.env;
  if (script !== 'start' || name !== 'holdfast' || !manifest) return 'holdfast';
  const clone = dirname(manifest);
  // In a folder of the clone, npm might take a workspace for the project.
  return INIT_CWD === clone ? 'npm start --' : `npm --prefix ${shellWord(clone)} start --`;
}

const COMMAND = typedCommand();

const QUOTED = /(?<=(?:^|[\s(])`)holdfast(?= [a-z-][^`]*`)/g;
/** What follows a path's separator in the same clause may be a file's name. */
const ENDS_IN_PATH = /[\\/](?:(?![.:;] )[^\\/\n])*$/;

/**
 * Puts the command that works here into each `holdfast …` of a message, but not into the paths that it names. Where a
 * path ends is a guess, so a line that is built here passes only its own words through this, and no name.
 */
export function withOwnCommand(message: string): string {
  return message.replace(QUOTED, (word, at) => (ENDS_IN_PATH.test(message.slice(0, at)) ? word : COMMAND));
}

/** The path is all the user's text, whatever it looks like. */
export function warningText({ path, message }: Warning): string {
  return `${path ? `${path}: ` : ''}${withOwnCommand(message)}`;
}

/** Puts the command into the usage line and the examples. */
export function helpWithOwnCommand(help: string): string {
  return help.replace(QUOTED, () => COMMAND).replace(/(?<=^Usage: |^ {2})holdfast(?= )/gm, () => COMMAND);
}
